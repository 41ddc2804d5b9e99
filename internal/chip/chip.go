// Package chip sends codes to a live chip, and reads them back. Every byte passes [Permit] on its
// way to the bus. It opens only the bus that it is given, and calls only the addresses of the design,
// once the kernel has said that no driver owns any of them.
package chip

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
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
	// DriverOwns reports whether a kernel driver owns an address on an I²C bus. It sends nothing.
	DriverOwns(path string, address int) (bool, error)
}

// A Fault is trouble with a bus or a chip, and not with the input.
type Fault struct{ Message string }

func (f *Fault) Error() string { return f.Message }

// newFault says where it went wrong, why, and what the chips have now.
func newFault(place string, cause error, state string) error {
	return &Fault{fmt.Sprintf("%s: %v. %s", place, cause, state)}
}

const noOutputWritten = "No output was written."

// A link is an open bus with chips of one part on it.
type link struct {
	part   *part.Part
	free   []int // the I²C addresses that no kernel driver owns; no other is called
	raw    func(address int, w, r []byte) error
	closer io.Closer
}

// mostHz leaves room for a prototype's wires.
const mostHz = 1e6

// open opens the bus at path, for the chips at the addresses. A bus of the wrong kind is bad input;
// any other error is a [Fault].
func open(ports Ports, path string, p *part.Part, addresses []int) (*link, error) {
	name, isI2C := strings.ToUpper(p.Name), p.Bus.Kind == part.I2C
	const wrongKind = "{bus} is %s, but the %s is an %s part; allowed: a bus such as %s"
	switch {
	case isI2C && strings.Contains(path, "spidev"):
		return nil, say.Errorf(wrongKind, path, name, "I²C", "/dev/i2c-1")
	case isI2C:
		return openI2C(ports, path, p, addresses)
	case strings.Contains(path, "i2c-"):
		return nil, say.Errorf(wrongKind, path, name, "SPI", "/dev/spidev0.0")
	case p.Bus.SPIMode == nil:
		return nil, fmt.Errorf("the SPI mode of the %s is unknown; give spi_mode in its part file", name)
	}
	return openSPI(ports, path, p)
}

func openI2C(ports Ports, path string, p *part.Part, addresses []int) (*link, error) {
	bus, err := ports.I2C(path)
	if err != nil {
		return nil, newFault(Place(path, p, addresses), err, noOutputWritten)
	}
	for _, address := range addresses {
		if err := checkFree(ports, path, address); err != nil {
			bus.Close()
			return nil, newFault(Place(path, p, []int{address}), err, "Nothing was written or read.")
		}
	}
	raw := func(address int, w, r []byte) error { return bus.Tx(uint16(address), w, r) }
	return &link{part: p, free: addresses, raw: raw, closer: bus}, nil
}

// checkFree refuses an address unless it is known that no kernel driver owns it. periph sends with
// I2C_RDWR, which does not ask, and 0x74 and 0x75 are also the addresses of common GPIO expanders.
func checkFree(ports Ports, path string, address int) error {
	owned, err := ports.DriverOwns(path, address)
	switch {
	case err != nil:
		return fmt.Errorf("the kernel did not say whether a driver owns this address (%w); "+
			"check that the adapter is still there, and try again", err)
	case owned:
		return errors.New("a kernel driver owns this address, so it may be another chip, such as a GPIO expander; " +
			"check the bus number and the address. If it is the gamma chip, unbind its driver first")
	}
	return nil
}

func openSPI(ports Ports, path string, p *part.Part) (*link, error) {
	port, err := ports.SPI(path)
	if err != nil {
		return nil, newFault(Place(path, p, nil), err, noOutputWritten)
	}
	clock := physic.Frequency(min(num.Or(p.Bus.MaxHz, mostHz), mostHz)) * physic.Hertz
	conn, err := port.Connect(clock, spi.Mode(*p.Bus.SPIMode), 8)
	if err != nil {
		port.Close()
		err = fmt.Errorf("it does not take SPI mode %d: %w", *p.Bus.SPIMode, err)
		return nil, newFault(Place(path, p, nil), err, noOutputWritten)
	}
	raw := func(_ int, w, _ []byte) error { return conn.Tx(w, nil) } // the chip is enabled for one call
	return &link{part: p, raw: raw, closer: port}, nil
}

// Close lets go of the bus.
func (l *link) Close() error { return l.closer.Close() }

// tx is the only way to the bus.
func (l *link) tx(f Framing, address int, w, r []byte) error {
	if err := Permit(l.part, f, address, w, len(r)); err != nil {
		return err
	}
	if l.part.Bus.Kind == part.I2C && !slices.Contains(l.free, address) {
		return fmt.Errorf("the bytes %X were held back: %#x is no address of this design", w, address)
	}
	if err := l.raw(address, w, r); err != nil {
		return explain(l.part.Bus.Kind, err)
	}
	return nil
}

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

func (l *link) word(address, register int) (int, error) {
	var b [2]byte
	err := l.tx(Framing{}, address, []byte{byte(register)}, b[:])
	return int(b[0])<<8 | int(b[1]), err
}

// Code reads one output's register. Only the ladder's bits count.
func (l *link) Code(address, register int) (int, error) {
	word, err := l.word(address, register)
	return word & (1<<bits.Len(uint(l.part.Ladder.MaxCode)) - 1), err
}

// Identify checks the identity register, if the part has one.
func (l *link) Identify(address int) error {
	id := l.part.Bus.Identity
	if id == nil {
		return nil
	}
	got, err := l.word(address, id.Register)
	if err == nil && got != id.Value {
		err = fmt.Errorf("register 0x%02X reads 0x%04X, not 0x%04X, so this is another chip; "+
			"check the part and the address", id.Register, got, id.Value)
	}
	return err
}
