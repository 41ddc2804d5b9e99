// Package chiptest plays chips behind periph's interfaces, for tests. It is written from the
// datasheets, and uses none of tapgen's part data or code.
package chiptest

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// An Adapter is a kind of I²C master. Linux's drivers differ in the errors that they give.
type Adapter int

const (
	Plain     Adapter = iota // EREMOTEIO for any byte that is not acknowledged
	Precise                  // ENXIO if that byte is the address
	CP2112                   // ETIMEDOUT for any such byte
	SMBusOnly                // EOPNOTSUPP for every transfer
)

// A Board is one bus with chips of one part on it.
type Board struct {
	T         testing.TB // is failed by whatever would harm or confuse a chip
	Part      string
	Addresses []uint16
	Adapter   Adapter
	// The EL parts' mode pin, and their byte order, which the datasheet's text does not give.
	Standard, LowFirst bool

	// Faults: the bus breaks after so many bytes, if that is above 0; a register loses a bit;
	// the identity is another's; the BUF20800's LD pin is high.
	BreakAfter   int
	Stuck        *int
	Foreign      bool
	LoadDisabled bool

	// Expanders are the addresses of GPIO expanders that a kernel driver owns. A transfer to one fails the test.
	Expanders []uint16
	// OwnerError, if set, is the kernel's answer to the question whether a driver owns an address.
	OwnerError error

	Opened, Closed int
	Transfers      int // reads and failures too
	Updates        int // the times that outputs moved
	bytes          int
	buffer, output [2][64]int // by chip and register
}

// Code returns what the output behind a register gives.
func (b *Board) Code(chip, register int) int { return b.output[chip][register] }

// I2C opens the bus.
func (b *Board) I2C(string) (i2c.BusCloser, error) { b.Opened++; return i2cBus{b}, nil }

// DriverOwns answers as the kernel does.
func (b *Board) DriverOwns(_ string, address int) (bool, error) {
	if b.OwnerError != nil {
		return false, b.OwnerError
	}
	return slices.Contains(b.Expanders, uint16(address)), nil
}

// SPI opens the bus.
func (b *Board) SPI(string) (spi.PortCloser, error) { b.Opened++; return spiPort{b}, nil }

func (b *Board) String() string { return "board" }

// Close closes the bus.
func (b *Board) Close() error { b.Closed++; return nil }

// noAcknowledge is the error as periph words it.
func (a Adapter) noAcknowledge(ofAddress bool) error {
	switch {
	case a == CP2112:
		return errors.New("sysfs-i2c: connection timed out")
	case a == Precise && ofAddress:
		return errors.New("sysfs-i2c: no such device or address")
	}
	return errors.New("sysfs-i2c: remote I/O error")
}

func (b *Board) pass(bytes int) bool {
	b.bytes += bytes
	return b.BreakAfter == 0 || b.bytes <= b.BreakAfter
}

func (b *Board) isOutput(register int) bool {
	switch b.Part {
	case "el5226":
		return register < 10
	case "el5326":
		return register < 12
	case "buf12840":
		return register <= 0x0B || register >= 0x10 && register <= 0x1B
	case "buf16821":
		return register <= 0x0F || register == 0x12 || register == 0x13
	}
	return register <= 0x13
}

type i2cBus struct{ *Board }

func (i2cBus) SetSpeed(physic.Frequency) error { return nil }

func (b i2cBus) Tx(address uint16, w, r []byte) error {
	chip, ti, register := int(address)-0x74, strings.HasPrefix(b.Part, "buf"), 0
	if chip != 0 && chip != 1 {
		b.T.Fatalf("address %#x was called", address)
	}
	b.Transfers++
	if slices.Contains(b.Expanders, address) {
		b.T.Fatalf("the GPIO expander at %#x was sent %X", address, w)
	}
	if b.Adapter == SMBusOnly {
		return errors.New("sysfs-i2c: operation not supported")
	}
	if !slices.Contains(b.Addresses, address) || !b.pass(1) {
		return b.Adapter.noAcknowledge(true)
	}
	if !b.Standard {
		register, w = int(w[0]), w[1:]
	}
	if len(r) > 0 {
		word := b.output[chip][register] | 0x2C00 // only ten bits count
		if register == 0x3D && b.Part == "buf16821" {
			if word = 0x5927; b.Foreign {
				word = 0x5926
			}
		} else if !ti || !b.isOutput(register) || len(w) > 0 || len(r) != 2 {
			b.T.Fatalf("bad read of register %#x", register)
		}
		r[0], r[1] = byte(word>>8), byte(word)
		return nil
	}
	for pair := range slices.Chunk(w, 2) {
		high, low := pair[0], pair[len(pair)-1]
		if b.LowFirst {
			high, low = low, high
		}
		switch {
		case ti && high>>6 == 1:
			b.T.Fatalf("the word %X burnt the memory", pair)
		case len(pair) != 2 || !b.isOutput(register) || high&0x7C != 0 || !ti && high > 3:
			b.T.Fatalf("bad word %X for register %#x", pair, register)
		case !b.pass(2):
			return b.Adapter.noAcknowledge(false)
		}
		if b.buffer[chip][register] = int(high&3)<<8 | int(low); b.Stuck != nil && *b.Stuck == register {
			b.buffer[chip][register] ^= 4
		}
		if buffered := b.Part == "buf12840" || b.Part == "buf16821" || b.LoadDisabled; !buffered || high>>7 == 1 {
			b.output[chip], b.Updates = b.buffer[chip], b.Updates+1
		}
		register++
	}
	return nil
}

// spiPort is an EL5625.
type spiPort struct{ *Board }

func (spiPort) LimitSpeed(physic.Frequency) error { return nil }
func (spiPort) Duplex() conn.Duplex               { return conn.Full }
func (spiPort) TxPackets([]spi.Packet) error      { return errors.ErrUnsupported }

func (p spiPort) Connect(f physic.Frequency, mode spi.Mode, bits int) (spi.Conn, error) {
	if f > 5*physic.MegaHertz || mode != spi.Mode0 || bits != 8 {
		p.T.Fatalf("%s, %s, %d bits", f, mode, bits)
	}
	return p, nil
}

// Tx takes the last 16 bits as ENA rises, so more would be lost.
func (p spiPort) Tx(w, _ []byte) error {
	p.Transfers++
	if len(w) != 2 || w[0]>>3 > 19 {
		p.T.Fatalf("bad word %X", w)
	}
	if !p.pass(2) {
		return errors.New("sysfs-spi: Tx() failed: connection timed out")
	}
	p.output[0][w[0]>>3] = int(w[0]&7)<<8 | int(w[1])
	p.Updates++
	return nil
}
