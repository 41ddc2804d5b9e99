package chip

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/part"
)

// bufAddresses are those of TI's BUF parts (SBOS519A, page 7).
var bufAddresses = []int{0x74, 0x75}

// writeDisable is the register that disables writing on the BUF20820 (SBOS330E).
const writeDisable = 0x14

// Hazard returns a warning if the bytes of an encoded design would harm a TI BUF part that is on the
// board in place of the part that was named, and else nil. The warning is no [Fault], and [Send]
// does not heed it: only the user knows what is on the board.
func Hazard(r *design.Result) error {
	if r == nil || r.Spec == nil || r.Program == nil {
		return nil
	}
	harm := harmToBUF(r)
	if harm == "" {
		return nil
	}
	const warning = "%s. Make sure that the chip on the board is the %s"
	name := strings.ToUpper(r.Spec.Name)
	if !hasSafeMode(r) {
		return say.Errorf(warning, harm, name)
	}
	return say.Errorf(warning+". To avoid this risk, use {mode} register with {byte-order} high-first; "+
		"the chip's mode pin must agree", harm, name)
}

// harmToBUF describes the worst that a BUF part would suffer. It is empty if there is no harm.
func harmToBUF(r *design.Result) string {
	const ifBUF = "if the chip at 0x%02X is a TI BUF part, which can have the same address, these bytes "
	words := wordsForBUF(r.Program)
	if i := slices.IndexFunc(words, bufWord.burns); i >= 0 {
		return fmt.Sprintf(ifBUF+"can burn its one-time memory, and that cannot be undone", words[i].address)
	}
	if isBUF(r.Spec) { // its registers are its own: 0x14 is an output in the BUF12840's bank 1
		return ""
	}
	if i := slices.IndexFunc(words, bufWord.disablesWriting); i >= 0 {
		return fmt.Sprintf(ifBUF+"reach its register 0x%02X, which disables writing on the BUF20820",
			words[i].address, writeDisable)
	}
	return ""
}

// A bufWord is a word as a BUF part takes it.
type bufWord struct{ address, register, value int }

// burns is true if bits 15 and 14 are 01 (SBOS330E, page 11; SBOS428, page 12).
func (w bufWord) burns() bool { return w.value>>14 == 0b01 }

func (w bufWord) disablesWriting() bool { return w.register == writeDisable }

// wordsForBUF decodes each write to a BUF part's address as that part would: a pointer, and then
// words, high byte first, for one register after another. A byte that is left over is no word.
func wordsForBUF(p *design.Program) (words []bufWord) {
	for _, t := range p.Transfers {
		if t.Address == nil || !slices.Contains(bufAddresses, *t.Address) {
			continue
		}
		for i := 1; i+1 < len(t.Bytes); i += 2 {
			words = append(words, bufWord{*t.Address, t.Bytes[0] + i/2, t.Bytes[i]<<8 | t.Bytes[i+1]})
		}
	}
	return words
}

// isBUF goes by the marks of that family in a part file.
func isBUF(p *part.Part) bool {
	marks := []bool{p.Bus.LatchBit != nil, p.Bus.Identity != nil, p.Bus.Banks != nil, p.FromSupply()}
	return slices.Contains(marks, true)
}

// hasSafeMode tries register mode with the high byte first. A part may lack either, and a code of
// more than 14 bits is not safe even then.
func hasSafeMode(r *design.Result) bool {
	trial := *r
	err := trial.Encode(design.BusOptions{Mode: part.Register, ByteOrder: part.HighFirst})
	return err == nil && harmToBUF(&trial) == ""
}
