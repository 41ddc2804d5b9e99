package web

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/chip"
)

// A bench is the chip that the server was started for.
type bench struct {
	sync.Mutex
	path, part string
	ports      chip.Ports
	partFiles  []app.Loaded
	// sent is what the chip holds, as far as this server knows, and said what write had to say of it.
	sent, said string
}

// newBench ties the bus to one part, since another's bytes could harm the chip.
func newBench(start app.Start, w *work, ports chip.Ports) (*bench, error) {
	if start.Options["bus"] == nil {
		return nil, nil
	}
	if given := w.Options["part"]; w.part.Bus == nil || given != "" && !strings.EqualFold(given, w.part.Name) {
		return nil, say.Errorf("{bus} needs the programmable part that is on it: give {part}, or a design that was saved for it")
	}
	return &bench{path: start.Options["bus"][0], part: w.part.Name, ports: ports, partFiles: w.files("part-file")}, nil
}

// live is the state of the switch.
type live struct {
	On              bool
	Bus, Tone, Text string
}

// follow sends the design if the switch is on. A fault turns it off.
func (b *bench) follow(w *work, on bool) *live {
	b.Lock()
	defer b.Unlock()
	state := func(on bool, tone, text string) *live {
		if !on {
			b.sent = ""
		}
		return &live{on, strings.ToUpper(b.part) + " on " + b.path, tone, text}
	}
	switch {
	case !on:
		return state(false, "", "")
	case w.part.Name != b.part || slices.ContainsFunc(w.files("part-file"), func(f app.Loaded) bool {
		return !slices.ContainsFunc(b.partFiles, func(o app.Loaded) bool { return bytes.Equal(o.Data, f.Data) })
	}):
		return state(false, "error", "Live is off: it is only for the "+strings.ToUpper(b.part)+", with the part files that were named at the start.")
	case w.err != nil || !w.result.Holds:
		return state(true, "warning", "Not sent, as there is no design that holds. The chip keeps its last codes.")
	}
	c, _, err := w.follow("write")
	var o *app.Outcome
	if err == nil {
		o, err = w.runOn(c.with("bus", b.path).with("format", "hex"), b.ports)
	}
	var codes strings.Builder
	if err == nil {
		err = o.Main.Write(&codes)
	}
	if err != nil {
		return state(true, "warning", "Not sent: "+say.Word(err, say.Flag))
	}
	if codes.String() != b.sent {
		if err := o.Deliver(io.Discard); err != nil {
			return state(false, "error", "Live is off: "+say.Word(err, say.Flag))
		} else if o.Result.Sent == nil {
			return state(true, "warning", "Not sent, as the design breaks a limit.")
		}
		b.sent, b.said = codes.String(), o.Result.Sent.Message
	}
	return state(true, "good", b.said)
}
