package chip

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// Framing is how a chip will take the bytes of an I²C write.
type Framing struct {
	Mode      part.Mode
	ByteOrder part.ByteOrder
}

// Permit is the guard. It decodes one transfer as the chip would, knowing nothing of how it was
// made, and refuses all but a code for an output, the part's own control word, and a read of
// those outputs or of its identity.
//
// On TI's BUF parts, a word whose bits 15 and 14 are 01 burns one-time memory (SBOS330E, page 11).
// A word here is a code, with the latch bit at most, in the byte order of the datasheet; and a part
// file cannot make bit 14 the latch.
func Permit(p *part.Part, f Framing, address int, w []byte, readBytes int) error {
	if err := permit(p, f, address, w, readBytes); err != nil {
		return fmt.Errorf("the bytes %X were held back: %w", w, err)
	}
	return nil
}

func permit(p *part.Part, f Framing, address int, w []byte, readBytes int) error {
	bus, outputs := p.Bus, outputRegisters(p)
	switch {
	case bus.Kind == part.SPI:
		return permitSPI(p, outputs, w, readBytes)
	case !slices.Contains(bus.Addresses, address):
		return fmt.Errorf("%#x is no address of this part", address)
	case readBytes > 0:
		if bus.Read == nil || len(w) != 1 || readBytes != 2 ||
			!slices.Contains(outputs, int(w[0])) && (bus.Identity == nil || int(w[0]) != bus.Identity.Register) {
			return errors.New("that is no read of an output or of the identity")
		}
		return nil
	case !slices.Contains(bus.Modes, f.Mode) || f.ByteOrder != bus.ByteOrder && bus.ByteOrderAssumed == "":
		return errors.New("the part has no such mode or byte order")
	}
	register := 0
	if f.Mode != part.Standard && len(w) > 0 {
		register, w = int(w[0]), w[1:]
	}
	if len(w) == 0 || len(w)%2 != 0 || f.Mode == part.Register && len(w) != 2 {
		return errors.New("they are not whole words")
	}
	for pair := range slices.Chunk(w, 2) {
		word := int(pair[0])<<8 | int(pair[1])
		if f.ByteOrder == part.LowFirst {
			word = int(pair[1])<<8 | int(pair[0])
		}
		if bus.LatchBit != nil {
			word &^= 1 << *bus.LatchBit
		}
		if err := permitCode(p, outputs, register, word); err != nil {
			return err
		}
		register++
	}
	return nil
}

func permitCode(p *part.Part, outputs []int, register, code int) error {
	switch {
	case !slices.Contains(outputs, register):
		return fmt.Errorf("register %#x is no output", register)
	case code > p.Ladder.MaxCode:
		return fmt.Errorf("%#x is no code", code)
	}
	return nil
}

func permitSPI(p *part.Part, outputs []int, w []byte, readBytes int) error {
	if len(w) != 2 || readBytes > 0 {
		return errors.New("they are not one word")
	}
	word := int(w[0])<<8 | int(w[1])
	register, value := word>>p.Bus.DataBits, word&(1<<p.Bus.DataBits-1)
	if c := p.Bus.Control; c != nil && register == c.Register && value&^(1<<c.ExternalOscBit)>>len(c.TrimMV) == 0 {
		return nil
	}
	return permitCode(p, outputs, register, value)
}

// outputRegisters are those of the gamma and VCOM outputs, in every bank.
func outputRegisters(p *part.Part) (registers []int) {
	own := slices.Clone(num.Or(p.VCOM, part.VCOM{}).Registers)
	for _, pin := range p.Pins() {
		own = append(own, pin.Register)
	}
	for _, offset := range p.Bus.Banks {
		for _, register := range own {
			registers = append(registers, offset+register)
		}
	}
	if registers == nil {
		return own
	}
	return registers
}

// PermitAll puts each transfer of a design to the guard.
func PermitAll(r *design.Result) error {
	for _, t := range r.Program.Transfers {
		if err := Permit(r.Spec, framing(r.Program), num.Or(t.Address, 0), bytesOf(t), 0); err != nil {
			return err
		}
	}
	return nil
}

func framing(p *design.Program) Framing { return Framing{p.Mode, p.ByteOrder} }

func bytesOf(t design.Transfer) []byte {
	b := make([]byte, len(t.Bytes))
	for i, value := range t.Bytes {
		b[i] = byte(value)
	}
	return b
}
