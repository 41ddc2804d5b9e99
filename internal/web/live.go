package web

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/part"
)

// A bench is the chip that the server was started for.
type bench struct {
	sync.Mutex
	path  string
	part  *part.Part
	ports chip.Ports
	// sent is what the chip has, as far as this server knows, and said what write had to say of it.
	sent, said string
	onChip     *design.Result // nil if that is not known
	reserved   atomic.Bool    // a run is using the chip
}

// newBench ties the bus to one part, since another's bytes could harm the chip.
func newBench(start app.Start, w *work, ports chip.Ports) (*bench, error) {
	if start.BusPath == "" {
		return nil, nil
	}
	saved := w.project.File.Part
	if w.part.Bus == nil || w.project.IsSaved() && saved != w.part.Name {
		return nil, say.Errorf("{bus} needs the programmable part that is on it: give {part}, or a design that was saved for it")
	}
	if ports == nil {
		ports = chip.System{}
	}
	return &bench{path: start.BusPath, part: w.part, ports: ports}, nil
}

// live is the state of the switch.
type live struct {
	On              bool
	Bus, Tone, Text string
	Ask             string // the answer that lets the bytes be sent; "" unless it is awaited
	AskDo           string // its action
}

func (b *bench) switchedOff() *live {
	return &live{Bus: strings.ToUpper(b.part.Name) + " on " + b.path}
}

func (b *bench) isFor(w *work) bool { return reflect.DeepEqual(w.part, b.part) }

// has reports whether the chip was last sent this design, with its VCOM and its unused outputs.
func (b *bench) has(r *design.Result) bool {
	b.Lock()
	defer b.Unlock()
	return b.onChip != nil && b.onChip.Fingerprint == r.Fingerprint
}

// gives reports whether the chip was last sent these voltages.
func (b *bench) gives(volts []float64) bool {
	b.Lock()
	defer b.Unlock()
	return b.onChip != nil && sameVolts(project.OutputsV(b.onChip), volts)
}

// follow sends the design if the switch is on. A fault turns it off. Bytes that would harm another
// part wait until the user has confirmed which one is on the bus.
func (b *bench) follow(w *work, on, confirmed bool) *live {
	b.Lock()
	defer b.Unlock()
	state := func(on bool, tone, text string) *live {
		if !on {
			b.sent = ""
		}
		return &live{On: on, Bus: b.switchedOff().Bus, Tone: tone, Text: text}
	}
	switch {
	case !on:
		return state(false, "", "")
	case !b.isFor(w):
		return state(false, "error", "Live is off: it is only for the "+strings.ToUpper(b.part.Name)+
			", with the part files that were named at the start.")
	case b.reserved.Load():
		return state(false, "error", "Live is off: another tab is measuring with this chip.")
	case w.err != nil || !w.result.HoldsOnBench():
		return state(true, "warning", "Not sent, as there is no design that holds. The chip keeps its last codes.")
	}
	o, err := b.prepare(w, confirmed)
	if hazard, asks := errors.AsType[*unconfirmed](err); asks {
		waiting := state(true, "error", "Not sent yet: "+say.Word(hazard.error, say.Flag)+".")
		waiting.Ask, waiting.AskDo = hazard.answer, hazard.action
		return waiting
	}
	if err != nil {
		return state(true, "warning", "Not sent: "+say.Word(err, say.Flag))
	}
	if onTheBus(o.Result.Program) != b.sent {
		if err := b.deliver(o); err != nil {
			return state(false, "error", "Live is off: "+say.Word(err, say.Flag))
		}
	}
	if o.AssumedBoard != nil {
		return state(true, "warning", b.said+" "+sentence(o.AssumedBoard))
	}
	return state(true, "good", b.said)
}

// sendAnew sends a design for a run, even if the chip should have it already.
func (b *bench) sendAnew(w *work, confirmed bool) error {
	b.Lock()
	defer b.Unlock()
	o, err := b.prepare(w, confirmed)
	if err != nil {
		return err
	}
	return b.deliver(o)
}

// unconfirmed is a warning that the bytes are for other references, or would harm another part.
type unconfirmed struct {
	error
	answer, action string // by which the user says that the board or the chip is the right one
}

// prepare runs write up to the point where it would open the bus.
func (b *bench) prepare(w *work, confirmed bool) (*app.Outcome, error) {
	o, err := w.run(command{job: "write", file: savedName}.with("bus", b.path), b.ports)
	switch {
	case err != nil:
		return nil, err
	case o.Status != app.Holds:
		return nil, errors.New("the design breaks a limit, so it does not go to the chip")
	case o.AssumedBoard != nil && !confirmed:
		return nil, &unconfirmed{o.AssumedBoard, "The board has these voltages: send", "confirm-board"}
	case o.Hazard != nil && !confirmed:
		return nil, &unconfirmed{o.Hazard, "The chip is the " + strings.ToUpper(b.part.Name) + ": send", "confirm"}
	}
	return o, nil
}

func (b *bench) deliver(o *app.Outcome) error {
	b.sent, b.onChip = "", nil // after a fault nobody knows
	if err := o.Deliver(io.Discard); err != nil {
		return err
	}
	b.sent, b.said, b.onChip = onTheBus(o.Result.Program), o.Result.Sent.Message, o.Result
	return nil
}

var errNotLoaded = errors.New("the chip does not have this design; write its codes first")

// refuseUnloaded keeps out a typed reading, if the chip has had other voltages since the page last heard of it.
func (s *server) refuseUnloaded(at *session, a action) error {
	isReading := a.Do == "bench" && strings.HasPrefix(a.Key, "reading")
	if !isReading || s.bench == nil || at.Taken == nil {
		return nil
	}
	if s.bench.isFor(openWork(at, nil)) && !s.bench.gives(at.Taken.OutputsV) {
		return errNotLoaded
	}
	return nil
}

func onTheBus(p *design.Program) string {
	var all strings.Builder
	for _, t := range p.Transfers {
		fmt.Fprintln(&all, num.Or(t.Address, 0), t.Bytes)
	}
	return all.String()
}
