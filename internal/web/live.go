package web

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/chip"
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
}

// newBench ties the bus to one part, since another's bytes could harm the chip.
func newBench(start app.Start, w *work, ports chip.Ports) (*bench, error) {
	if start.BusPath == "" {
		return nil, nil
	}
	saved := w.fromFile.Part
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
	Ask             string // the answer that lets harmful bytes be sent; "" unless it is awaited
}

// follow sends the design if the switch is on. A fault turns it off. Bytes that would harm another
// part wait until the user has confirmed which one is on the bus.
func (b *bench) follow(w *work, on, confirmed bool) *live {
	b.Lock()
	defer b.Unlock()
	name := strings.ToUpper(b.part.Name)
	state := func(on bool, tone, text string) *live {
		if !on {
			b.sent = ""
		}
		return &live{On: on, Bus: name + " on " + b.path, Tone: tone, Text: text}
	}
	switch {
	case !on:
		return state(false, "", "")
	case !reflect.DeepEqual(w.part, b.part):
		return state(false, "error", "Live is off: it is only for the "+name+", with the part files that were named at the start.")
	case w.err != nil || !w.result.Holds:
		return state(true, "warning", "Not sent, as there is no design that holds. The chip keeps its last codes.")
	}
	o, err := w.run(command{job: "write", file: savedName}.with("bus", b.path), b.ports)
	switch {
	case err != nil:
		return state(true, "warning", "Not sent: "+say.Word(err, say.Flag))
	case o.Status != app.Holds:
		return state(true, "warning", "Not sent, as the design breaks a limit.")
	case o.Hazard != nil && !confirmed:
		waiting := state(true, "error", "Not sent yet: "+say.Word(o.Hazard, say.Flag)+".")
		waiting.Ask = "The chip is the " + name + ": send"
		return waiting
	}
	if bytes := onTheBus(o.Result.Program); bytes != b.sent {
		if err := o.Deliver(io.Discard); err != nil {
			return state(false, "error", "Live is off: "+say.Word(err, say.Flag))
		}
		b.sent, b.said = bytes, o.Result.Sent.Message
	}
	return state(true, "good", b.said)
}

func onTheBus(p *design.Program) string {
	var all strings.Builder
	for _, t := range p.Transfers {
		fmt.Fprintln(&all, num.Or(t.Address, 0), t.Bytes)
	}
	return all.String()
}
