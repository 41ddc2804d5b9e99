package part

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A BusKind is a way to send codes to a chip.
type BusKind string

const (
	// SPI is three wires and 16-bit words, most significant bit first: a register number,
	// then DataBits of code.
	SPI BusKind = "spi"
	// I2C is two wires and two data bytes for each code.
	I2C BusKind = "i2c"
)

// A Mode is a way to frame I²C writes.
type Mode string

const (
	// Standard is one transfer with every code, from register 0 up, and no register number.
	Standard Mode = "standard"
	// Register is one transfer for each code, the register number first.
	Register Mode = "register"
	// Burst is a register number, then the codes of that register and those after it.
	Burst Mode = "burst"
)

// A ByteOrder says which of a code's two bytes is sent first. The top bits of a code are the
// low bits of its high byte.
type ByteOrder string

// The two byte orders.
const (
	HighFirst ByteOrder = "high-first"
	LowFirst  ByteOrder = "low-first"
)

// A Bus says how a programmable part takes its codes.
type Bus struct {
	Kind      BusKind   `toml:"kind" json:"kind"`
	DataBits  int       `toml:"data_bits" json:"data_bits"`
	Addresses []int     `toml:"addresses" json:"addresses"` // 7-bit; one for each chip
	Modes     []Mode    `toml:"modes" json:"modes"`         // the first is the default
	ByteOrder ByteOrder `toml:"byte_order" json:"byte_order"`
	// ByteOrderAssumed, if not empty, says why ByteOrder is only an assumption.
	ByteOrderAssumed string `toml:"byte_order_assumed" json:"byte_order_assumed"`
	// KeepsCodes says whether the codes outlast a power cycle; nil if that is unknown.
	KeepsCodes *bool    `toml:"keeps_codes" json:"keeps_codes"`
	Source     string   `toml:"source" json:"source"`
	Control    *Control `toml:"control" json:"control"`
	// SPIMode, from 0 to 3, and MaxHz are nil if they are unknown.
	SPIMode *int     `toml:"spi_mode" json:"spi_mode,omitempty"`
	MaxHz   *float64 `toml:"max_hz" json:"max_hz,omitempty"`
	Notes   []string `toml:"notes" json:"notes,omitempty"` // for whoever sends the bytes
	// LatchBit, if set, is the bit of a word that moves all outputs to their codes.
	LatchBit *int `toml:"latch_bit" json:"latch_bit,omitempty"`
	// Banks is what each bank adds to the registers. The first is the default.
	Banks []int `toml:"banks" json:"banks,omitempty"`
	// Read is set if a register number, and a repeated start, give its word, high byte first.
	Read     *Read     `toml:"read" json:"read,omitempty"`
	Identity *Identity `toml:"identity" json:"identity,omitempty"`
}

// Read says how it is known that a part can be read.
type Read struct {
	Assumed bool   `toml:"assumed" json:"assumed"`
	Source  string `toml:"source" json:"source"`
}

// An Identity is a register that reads the same on every chip of a part.
type Identity struct {
	Register int    `toml:"register" json:"register"`
	Value    int    `toml:"value" json:"value"`
	Source   string `toml:"source" json:"source"`
}

// Control is a register that selects the oscillator and trims the band gap.
type Control struct {
	Register       int       `toml:"register" json:"register"`
	ExternalOscBit int       `toml:"external_osc_bit" json:"external_osc_bit"`
	TrimMV         []float64 `toml:"trim_mv" json:"trim_mv"` // the weight of each bit, from bit 0
	Source         string    `toml:"source" json:"source"`
}

// Value returns the register's value whose trim is nearest to wantMV, and that trim. It
// refuses a trim that lies beyond the register's range by more than its smallest trim.
func (c Control) Value(externalOsc bool, wantMV float64) (value int, trimMV float64, err error) {
	if c.ExternalOscBit < len(c.TrimMV) || c.ExternalOscBit > 14 {
		return 0, 0, fmt.Errorf("the oscillator is on bit %d; allowed: above the %d bits of trim, up to 14", c.ExternalOscBit, len(c.TrimMV))
	}
	var least, most, slack float64
	for bits := range 1 << len(c.TrimMV) {
		sum := 0.0
		for i, mv := range c.TrimMV {
			sum += mv * float64(bits>>i&1)
		}
		sum = math.Round(sum*1e6) / 1e6
		if least, most = min(least, sum), max(most, sum); math.Abs(sum-wantMV) < math.Abs(trimMV-wantMV) {
			value, trimMV = bits, sum
		}
		if sum != 0 && (slack == 0 || math.Abs(sum) < slack) {
			slack = math.Abs(sum)
		}
	}
	if !(wantMV >= least-slack && wantMV <= most+slack) {
		return 0, 0, fmt.Errorf("a band-gap trim of %g mV; allowed: %g to %g mV (%s)", wantMV, least, most, c.Source)
	}
	if externalOsc {
		value |= 1 << c.ExternalOscBit
	}
	return value, trimMV, nil
}

// On the parts that have a latch, a word with bit 14 set can burn one-time memory. So the latch is
// bit 15, and the codes stay under bit 14.
const latchBit, latchedBits = 15, 14

// A Write is a value for one register.
type Write struct{ Register, Value int }

// A Transfer is what is sent between one start and stop, or while the chip is enabled.
type Transfer struct {
	Bytes  []byte // on I²C, what follows the address
	Writes []Write
}

// Encode frames one chip's writes, in the order of their registers, with the latch bit on the last.
// An SPI bus takes neither mode nor order.
func (b *Bus) Encode(writes []Write, mode Mode, order ByteOrder) ([]Transfer, error) {
	if b == nil || b.Kind != I2C && (b.Kind != SPI || b.DataBits < 1 || b.DataBits > 15) {
		return nil, errors.New("not a bus; allowed: i2c, or spi with 1 to 15 data bits")
	}
	valueBits, registerBits := 16, 8
	if b.Kind == SPI {
		valueBits, registerBits, order = b.DataBits, 16-b.DataBits, HighFirst
	} else if !slices.Contains(b.Modes, mode) {
		return nil, fmt.Errorf("mode %q; allowed for this part: %s", mode, b.Modes)
	}
	if b.LatchBit != nil {
		if *b.LatchBit != latchBit || b.Kind != I2C {
			return nil, fmt.Errorf("a latch on bit %d; allowed: bit %d, on I²C", *b.LatchBit, latchBit)
		}
		valueBits = latchedBits
	}
	if order != HighFirst && order != LowFirst {
		return nil, fmt.Errorf("byte order %q; allowed: %s, %s", order, HighFirst, LowFirst)
	}
	writes = slices.SortedFunc(slices.Values(writes), func(a, b Write) int { return cmp.Compare(a.Register, b.Register) })
	var transfers []Transfer
	for i, w := range writes {
		if w.Value>>valueBits != 0 || w.Register>>registerBits != 0 {
			return nil, fmt.Errorf("value %d for register %d does not fit the bus", w.Value, w.Register)
		}
		word := w.Value
		switch {
		case i > 0 && w.Register == writes[i-1].Register:
			return nil, fmt.Errorf("register %d is written twice; allowed: once", w.Register)
		case b.Kind == SPI:
			word |= w.Register << b.DataBits
			transfers = append(transfers, Transfer{})
		case mode == Standard && w.Register != i:
			return nil, fmt.Errorf("standard mode writes every register from 0 up, but %d has no code; use register mode", i)
		case mode == Standard && i == 0:
			transfers = append(transfers, Transfer{})
		case mode == Register || i == 0 || w.Register != writes[i-1].Register+1:
			transfers = append(transfers, Transfer{Bytes: []byte{byte(w.Register)}})
		}
		if b.LatchBit != nil && i == len(writes)-1 {
			word |= 1 << latchBit
		}
		first, second := byte(word>>8), byte(word)
		if order == LowFirst {
			first, second = second, first
		}
		t := &transfers[len(transfers)-1]
		t.Bytes, t.Writes = append(t.Bytes, first, second), append(t.Writes, w)
	}
	return transfers, nil
}
