package chiptest

import (
	"errors"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// A MistakenBoard has BUF20820s at 0x74 and 0x75, where the user expects another part. It
// acknowledges every write, to any address, and records the harm.
type MistakenBoard struct {
	Burnt         bool // a word went to one-time memory (SBOS330E, page 11)
	WriteDisabled bool // a word went to register 0x14
}

// I2C opens the bus.
func (b *MistakenBoard) I2C(string) (i2c.BusCloser, error) { return mistakenBus{b}, nil }

// DriverOwns finds no driver.
func (*MistakenBoard) DriverOwns(string, int) (bool, error) { return false, nil }

// SPI fails.
func (*MistakenBoard) SPI(string) (spi.PortCloser, error) { return nil, errors.ErrUnsupported }

type mistakenBus struct{ *MistakenBoard }

func (mistakenBus) String() string                  { return "mistaken board" }
func (mistakenBus) Close() error                    { return nil }
func (mistakenBus) SetSpeed(physic.Frequency) error { return nil }

// Tx takes one byte at a time, as the chip does. A word counts when its low byte has come.
func (b mistakenBus) Tx(address uint16, w, _ []byte) error {
	if address != 0x74 && address != 0x75 {
		return nil
	}
	const pointerByte, highByte, lowByte = 0, 1, 2
	next, pointer, high := pointerByte, 0, byte(0)
	for _, value := range w {
		switch next {
		case pointerByte:
			pointer, next = int(value), highByte
		case highByte:
			high, next = value, lowByte
		case lowByte:
			d15, d14 := high&0x80 != 0, high&0x40 != 0
			b.Burnt = b.Burnt || d14 && !d15
			b.WriteDisabled = b.WriteDisabled || pointer == 0x14
			pointer, next = pointer+1, highByte
		}
	}
	return nil
}
