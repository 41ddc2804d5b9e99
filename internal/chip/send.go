package chip

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// Send writes an encoded design to the bus at path, and reads it back if the part tells how. It
// returns what to tell the user. Nothing is written unless all passes the guard, no kernel driver
// owns an address, and every chip that can answer has.
func Send(ports Ports, path string, r *design.Result) (*design.Sent, error) {
	if err := PermitAll(r); err != nil {
		return nil, err
	}
	s := sender{result: r, path: path}
	for _, c := range r.Chips {
		if c.Address != nil {
			s.addresses = append(s.addresses, *c.Address)
		}
	}
	l, err := open(ports, path, r.Spec, s.addresses)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	if err := s.write(l); err != nil {
		return nil, err
	}
	sent := &design.Sent{Bus: path, ReadBack: r.Spec.Bus.Read != nil, Message: "Written to " + Place(path, r.Spec, s.addresses)}
	switch read := r.Spec.Bus.Read; {
	case r.Spec.Bus.Kind == part.SPI:
		sent.Message += ". Not read back, and SPI has no acknowledge: nothing shows that a chip took it. Measure an output."
	case read == nil:
		sent.Message += ". Acknowledged, but not read back: the read format of this part is unknown."
	default:
		if sent.Message += ", and read back equal."; read.Assumed {
			sent.Message += " Assumed: the read format, " + read.Source + "."
		}
		err = s.verify(l)
	}
	return sent, err
}

type sender struct {
	result    *design.Result
	path      string
	addresses []int
	done      int  // transfers that went through
	inDoubt   bool // the next one failed, and may have gone in part
}

func (s *sender) write(l *link) error {
	transfers := s.result.Program.Transfers
	for _, address := range s.addresses {
		err := l.Identify(address)
		if err == nil && l.part.Bus.Read != nil { // so that one chip of two is not set alone
			_, err = l.Code(address, transfers[0].Writes[0].Register)
		}
		if err != nil {
			return s.fault([]int{address}, err)
		}
	}
	for _, t := range transfers {
		if err := l.tx(framing(s.result.Program), num.Or(t.Address, 0), bytesOf(t), nil); err != nil {
			s.inDoubt = mayHaveWritten(err)
			return s.fault(addressOf(t), err)
		}
		s.done++
	}
	return nil
}

func addressOf(t design.Transfer) []int {
	if t.Address == nil {
		return nil
	}
	return []int{*t.Address}
}

func (s *sender) verify(l *link) error {
	var differ []string
	var at []int
	for _, t := range s.result.Program.Transfers {
		for _, w := range t.Writes {
			code, err := l.Code(*t.Address, w.Register)
			if err != nil {
				return s.fault(addressOf(t), fmt.Errorf("reading %s back: %w", w.Name, err))
			}
			if code != w.Value {
				differ, at = append(differ, fmt.Sprintf("%s reads %d, not %d", s.name(t, w), code, w.Value)), append(at, *t.Address)
			}
		}
	}
	if differ == nil {
		return nil
	}
	return s.fault(slices.Compact(at), fmt.Errorf("the read-back differs: %s. The chip may not have latched the codes, or be another part; or the bus is noisy", show.List(differ, 4)))
}

func (s *sender) name(t design.Transfer, w design.Write) string {
	if len(s.addresses) > 1 {
		return fmt.Sprintf("%d:%s", t.Chip, w.Name)
	}
	return w.Name
}

func (s *sender) names(transfers []design.Transfer) string {
	var names []string
	for _, t := range transfers {
		for _, w := range t.Writes {
			names = append(names, s.name(t, w))
		}
	}
	return strings.Join(names, ", ")
}

func (s *sender) fault(addresses []int, cause error) error {
	return newFault(Place(s.path, s.result.Spec, addresses), cause, s.state())
}

// state says what the chips have now.
func (s *sender) state() string {
	transfers := s.result.Program.Transfers
	var state string
	switch {
	case s.done == len(transfers):
		return "All outputs were written."
	case s.done > 0:
		state = "Already written: " + s.names(transfers[:s.done]) + "."
	case s.inDoubt:
		state = "No output is known to have been written."
	default:
		return noOutputWritten
	}
	if s.inDoubt {
		state += " In doubt: " + s.names(transfers[s.done:s.done+1]) + "."
	}
	if s.result.Spec.Bus.LatchBit != nil {
		state += " This chip's outputs move only with its last word."
	}
	return state
}

// Fetch fills in the codes of outputs from the chips at the addresses. offset is that of the bank.
func Fetch(ports Ports, path string, p *part.Part, addresses []int, offset int, outputs []design.Setting) error {
	fault := func(addresses []int, cause error) error {
		return newFault(Place(path, p, addresses), cause, noOutputWritten)
	}
	l, err := open(ports, path, p, addresses)
	if err != nil {
		return err
	}
	defer l.Close()
	for _, address := range addresses {
		if err := l.Identify(address); err != nil {
			return fault([]int{address}, err)
		}
	}
	for i, o := range outputs {
		if outputs[i].Code, err = l.Code(addresses[o.Chip], offset+registerOf(p, o.Pin)); err != nil {
			return fault(addresses[o.Chip:o.Chip+1], fmt.Errorf("reading %s: %w", o.Pin, err))
		}
	}
	return nil
}

func registerOf(p *part.Part, name string) int {
	for _, pin := range p.Pins() {
		if pin.Name == name {
			return pin.Register
		}
	}
	return p.VCOM.Registers[slices.Index(p.VCOM.Pins, name)]
}
