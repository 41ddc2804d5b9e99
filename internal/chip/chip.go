// Package chip sends codes to a live chip, and reads them back. Every byte passes [Permit] on its
// way to the bus. It opens only the bus that it is given, and calls only the addresses of the design.
package chip

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
	"strings"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// Ports open buses. The system's are [System]; tests have others.
type Ports interface {
	I2C(path string) (i2c.BusCloser, error)
	SPI(path string) (spi.PortCloser, error)
}

// A Fault is trouble with a bus or a chip, and not with the input.
type Fault struct{ Message string }

func (f *Fault) Error() string { return f.Message }

// A Link is an open bus with chips of one part on it.
type Link struct {
	path   string
	part   *part.Part
	raw    func(address int, w, r []byte) error
	closer io.Closer
}

// mostHz leaves room for a prototype's wires.
const mostHz = 1e6

// Open opens the bus at path. A bus of the wrong kind is bad input; any other error is a [Fault].
func Open(ports Ports, path string, p *part.Part) (*Link, error) {
	l, name := &Link{path: path, part: p}, strings.ToUpper(p.Name)
	switch spiPath := strings.Contains(path, "spidev"); {
	case p.Bus.Kind == part.SPI && strings.Contains(path, "i2c-"):
		return nil, say.Errorf("{bus} is %s, but the %s is an SPI part; allowed: a bus such as /dev/spidev0.0", path, name)
	case p.Bus.Kind == part.I2C && spiPath:
		return nil, say.Errorf("{bus} is %s, but the %s is an I²C part; allowed: a bus such as /dev/i2c-1", path, name)
	case p.Bus.Kind == part.I2C:
		bus, err := ports.I2C(path)
		if err != nil {
			return nil, &Fault{err.Error()}
		}
		l.closer, l.raw = bus, func(address int, w, r []byte) error { return bus.Tx(uint16(address), w, r) }
		return l, nil
	case p.Bus.SPIMode == nil:
		return nil, fmt.Errorf("the SPI mode of the %s is unknown; give spi_mode in its part file", name)
	}
	port, err := ports.SPI(path)
	if err != nil {
		return nil, &Fault{err.Error()}
	}
	conn, err := port.Connect(physic.Frequency(min(num.Or(p.Bus.MaxHz, mostHz), mostHz))*physic.Hertz, spi.Mode(*p.Bus.SPIMode), 8)
	if err != nil {
		port.Close()
		return nil, &Fault{fmt.Sprintf("it does not take SPI mode %d: %v", *p.Bus.SPIMode, err)}
	}
	l.closer, l.raw = port, func(_ int, w, _ []byte) error { return conn.Tx(w, nil) } // the chip is enabled for one call
	return l, nil
}

// Close lets go of the bus.
func (l *Link) Close() error { return l.closer.Close() }

// tx is the only way to the bus.
func (l *Link) tx(f Framing, address int, w, r []byte) error {
	if err := Permit(l.part, f, address, w, len(r)); err != nil {
		return err
	}
	if err := l.raw(address, w, r); err != nil {
		return errors.New(explain(err))
	}
	return nil
}

// explain goes by the text, since periph does not wrap the system's errors.
func explain(err error) string {
	for text, cause := range map[string]string{
		"no such device or address": noAnswer, "remote I/O error": noAnswer, "input/output error": noAnswer,
		"timed out":                        "the bus is stuck; check SDA and SCL for a short, and their pull-ups",
		"resource temporarily unavailable": "another master has the bus; wait, or take it off",
	} {
		if strings.Contains(err.Error(), text) {
			return fmt.Sprintf("%s (%s)", cause, text)
		}
	}
	return fmt.Sprintf("%v; check the wiring and the chip's supplies", err)
}

const noAnswer = "no acknowledge; check the chip's supplies, the wiring and its address pin"

// Place names the bus and the chips on it, for messages.
func Place(path string, p *part.Part, addresses []int) string {
	var at []string
	for _, address := range addresses {
		at = append(at, fmt.Sprintf("0x%02X", address))
	}
	if at == nil {
		return fmt.Sprintf("the %s on %s", strings.ToUpper(p.Name), path)
	}
	return fmt.Sprintf("the %s at %s on %s", strings.ToUpper(p.Name), show.And(at), path)
}

func (l *Link) word(address, register int) (int, error) {
	var b [2]byte
	err := l.tx(Framing{}, address, []byte{byte(register)}, b[:])
	return int(b[0])<<8 | int(b[1]), err
}

// Code reads one output's register. Only the ladder's bits count.
func (l *Link) Code(address, register int) (int, error) {
	word, err := l.word(address, register)
	return word & (1<<bits.Len(uint(l.part.Ladder.MaxCode)) - 1), err
}

// Identify checks the identity register, if the part has one.
func (l *Link) Identify(address int) error {
	id := l.part.Bus.Identity
	if id == nil {
		return nil
	}
	got, err := l.word(address, id.Register)
	if err == nil && got != id.Value {
		err = fmt.Errorf("register 0x%02X reads 0x%04X, not 0x%04X, so this is another chip; check the part and the address", id.Register, got, id.Value)
	}
	return err
}
