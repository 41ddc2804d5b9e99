package chip

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tapgen/tapgen/part"
)

// A cause explains one of the system's errors on one kind of bus.
type cause struct {
	bus part.BusKind
	// text is the system's. periph does not wrap the errors, so nothing else is left of them.
	text         string
	explanation  string
	wroteNothing bool // the transfer ended before any data reached the chip
}

func (c *cause) Error() string { return fmt.Sprintf("%s (%s)", c.explanation, c.text) }

const (
	checkChip     = "check the chip's supplies, the wiring and its address pin"
	noAcknowledge = "no acknowledge; " + checkChip
)

// causes are tried in order.
var causes = []cause{
	// ENXIO, EREMOTEIO and EIO do not say which byte it was: Linux's i2c-imx and i2c-rk3x give ENXIO for data too.
	{bus: part.I2C, text: "no such device or address", explanation: noAcknowledge},
	{bus: part.I2C, text: "remote I/O error", explanation: noAcknowledge},
	{bus: part.I2C, text: "input/output error", explanation: noAcknowledge},
	// EOPNOTSUPP
	{bus: part.I2C, text: "operation not supported", wroteNothing: true,
		explanation: "the adapter cannot make this I²C transfer, most likely because it speaks only SMBus; use an adapter that has plain I²C"},
	// ETIMEDOUT
	{bus: part.I2C, text: "timed out",
		explanation: "no acknowledge, which a CP2112 adapter reports as a time-out, or a stuck bus; " +
			checkChip + ", then SDA and SCL for a short, and their pull-ups"},
	{bus: part.SPI, text: "timed out",
		explanation: "the SPI adapter did not finish the transfer; check the adapter and its driver"},
	// EAGAIN: arbitration was lost, which can happen at any byte.
	{bus: part.I2C, text: "resource temporarily unavailable",
		explanation: "another master has the bus; wait, or take it off"},
}

// explain gives the error of a transfer its likely cause, and says what to do.
func explain(bus part.BusKind, err error) error {
	for _, c := range causes {
		if c.bus == bus && strings.Contains(err.Error(), c.text) {
			return &c
		}
	}
	return fmt.Errorf("%w; check the wiring and the chip's supplies", err)
}

// mayHaveWritten is true of a failed transfer unless its cause rules that out.
func mayHaveWritten(err error) bool {
	c, known := errors.AsType[*cause](err)
	return !known || !c.wroteNothing
}
