package app_test

import (
	"cmp"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
)

// on sets options by name, as a face does.
func on(q app.Request, options string) app.Request {
	for option := range strings.FieldsSeq(options) {
		name, value, _ := strings.Cut(option, "=")
		if err := q.Set(name, cmp.Or(value, "true")); err != nil {
			panic(err)
		}
	}
	return q
}

func file(text string) []app.Input { return []app.Input{app.Bytes("t", []byte(text))} }

func delivered(o *app.Outcome, err error) *app.Outcome {
	if err := must(o, err).Deliver(io.Discard); err != nil {
		panic(err)
	}
	return o
}

func TestWriteThenReadGivesTheSameDesign(t *testing.T) {
	table6 := string(must(os.ReadFile("../../testdata/add8708-table6.csv")))
	for _, c := range []struct{ part, targets, options string }{
		{"buf20800", lg, "vdd=10 vcom=4 refl=0.2 refh=9.5"}, {"buf12840", lg, "vdd=10 bank=1 i2c-address=0x75"}, {"buf16821", lg, "vdd=10 vcom=4"},
		{"buf12840", strings.Replace(table6, "0.202", "0.4", 1), "vdd=16"}, {"buf16821", strings.Replace(table6, "0.202", "0.4", 1), "vdd=16 vcom=7"},
	} {
		board, options := &chiptest.Board{T: t, Part: c.part, Addresses: []uint16{0x74, 0x75}}, c.options+" format=json bus=/dev/i2c-1 part="+c.part
		written := delivered(app.Write(on(app.Request{Inputs: file(c.targets), Ports: board}, options)))
		read := must(app.Check(on(app.Request{Targets: &file(c.targets)[0], Ports: board}, options)))
		if !written.Result.Sent.ReadBack || read.Result.Fingerprint != written.Result.Fingerprint || *read.Result.MaxErrorMV != *written.Result.MaxErrorMV || read.Status != app.Holds {
			t.Errorf("%s: wrote %s, read %s with %v", c.part, written.Result.Fingerprint, read.Result.Fingerprint, read.Result.Findings)
		}
		tuned := must(app.Check(on(app.Request{Inputs: file(string(bytesOf(read.Main)))}, "format=csv")))
		if mask := must(app.Solve(app.Request{Inputs: file(string(bytesOf(tuned.Main)))})); mask.Result.Regulator == nil || *mask.Result.MaxErrorMV > 15 {
			t.Errorf("%s: the mask of what was read has %v", c.part, mask.Result.Findings)
		}
	}
}

func TestWhatIsNotToBeSentOpensNoBus(t *testing.T) {
	for options, opened := range map[string]int{"vdd=9": 0, "vdd=9 force": 1, "vdd=10 dry-run": 0, "vdd=10": 1, "vdd=10 output=no/folder.json": 0} {
		board := &chiptest.Board{T: t, Part: "buf16821", Addresses: []uint16{0x74}}
		o := must(app.Write(on(app.Request{Inputs: file(lg), Ports: board}, "part=buf16821 bus=/dev/i2c-1 "+options)))
		if _ = o.Deliver(io.Discard); board.Opened != opened || (o.Status == app.Breaks) != strings.Contains(options, "9") {
			t.Errorf("%s: status %d, and the bus was opened %d times", options, o.Status, board.Opened)
		}
	}
}
