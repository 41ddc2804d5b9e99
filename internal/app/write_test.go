package app_test

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"sort"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
)

// request has the text as its own file, unless that is empty, and options as a front end sets them.
func request(text, options string) app.Request {
	q := app.Request{Memory: map[string][]byte{}}
	if text != "" {
		q.Inputs, q.Memory["t"] = []string{"t"}, []byte(text)
	}
	for option := range strings.FieldsSeq(options) {
		name, value, _ := strings.Cut(option, "=")
		must(0, q.Set(name, cmp.Or(value, "true")))
	}
	return q
}

// with adds a file for an option.
func with(q app.Request, option, text string) app.Request {
	q.Memory[option] = []byte(text)
	must(0, q.Set(option, option))
	return q
}

func on(board chip.Ports, q app.Request) app.Request {
	q.Ports = board
	return q
}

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
		written := delivered(app.Write(on(board, request(c.targets, options))))
		read := must(app.Check(on(board, with(request("", options), "targets", c.targets))))
		if !written.Result.Sent.ReadBack || read.Result.Fingerprint != written.Result.Fingerprint || *read.Result.MaxErrorMV != *written.Result.MaxErrorMV || read.Status != app.Holds {
			t.Errorf("%s: wrote %s, read %s with %v", c.part, written.Result.Fingerprint, read.Result.Fingerprint, read.Result.Findings)
		}
		tuned := must(app.Check(request(string(bytesOf(read.Main)), "format=csv")))
		if mask := must(app.Solve(request(string(bytesOf(tuned.Main)), ""))); mask.Result.Regulator == nil || *mask.Result.MaxErrorMV > 15 {
			t.Errorf("%s: the mask of what was read has %v", c.part, mask.Result.Findings)
		}
	}
}

func TestWhatIsNotToBeSentOpensNoBus(t *testing.T) {
	for options, opened := range map[string]int{"vdd=9": 0, "vdd=9 force": 1, "vdd=10 dry-run": 0, "vdd=10": 1, "vdd=10 output=no/folder.json": 0} {
		board := &chiptest.Board{T: t, Part: "buf16821", Addresses: []uint16{0x74}}
		o := must(app.Write(on(board, request(lg, "part=buf16821 bus=/dev/i2c-1 "+options))))
		if _ = o.Deliver(io.Discard); board.Opened != opened || (o.Status == app.Breaks) != strings.Contains(options, "9") {
			t.Errorf("%s: status %d, and the bus was opened %d times", options, o.Status, board.Opened)
		}
	}
}

// The bench is a simulated chip, a driver with equal steps, a cell and a meter.
func TestABenchGoesFromWriteThroughTuneToWriteAgain(t *testing.T) {
	board, greys := &chiptest.Board{T: t, Part: "buf16821", Addresses: []uint16{0x74}}, []int{0, 15, 47, 111, 175, 223, 245, 255}
	measure := func() string {
		text := "level,Lv\n"
		for level := 0; level <= 255; level += 5 {
			cell := func(pin int) float64 { return float64(board.Code(0, 7-pin)-board.Code(0, 8+pin)) / 2 * 14 / 1024 }
			pin := max(sort.SearchInts(greys, level), 1)
			volts := cell(pin-1) + (cell(pin)-cell(pin-1))*float64(level-greys[pin-1])/float64(greys[pin]-greys[pin-1])
			text += fmt.Sprintf("%d,%.3f\n", level, 0.4+300*math.Pow(1+math.Exp(-1.9*(volts-2.6)), -1.8))
		}
		return text
	}
	design, driver := "11.8\n11.3\n10.9\n10.4\n9.8\n9.2\n8.6\n7.7\n6.3\n5.4\n4.8\n4.2\n3.6\n3.1\n2.7\n2.2\n", "grey\n0\n15\n47\n111\n175\n223\n245\n255\n"
	var errs []float64
	for range 2 {
		sent := delivered(app.Write(on(board, request(design, "part=buf16821 vdd=14 bus=/dev/i2c-1 format=json"))))
		errs = append(errs, must(app.Grade(request(measure(), ""))).Graded.MaxDeltaL)
		next := with(with(request(string(bytesOf(sent.Main)), "format=json"), "measured", measure()), "driver", driver)
		design = string(bytesOf(must(app.Tune(next)).Main))
	}
	if errs[0] < 10 || errs[1] > 1.2 {
		t.Errorf("ΔL* went from %g to %g", errs[0], errs[1])
	}
}

func TestBytesThatWouldBurnAnotherPartWaitForAYes(t *testing.T) {
	for _, c := range []struct {
		options       string
		answer        *bool // nil if there is no terminal
		warned, asked bool
		opened        int
	}{
		{"", new(false), true, true, 0}, {"", new(true), true, true, 1}, {"", nil, true, false, 1},
		{"dry-run", new(false), true, false, 0}, {"mode=register", new(false), false, false, 1},
	} {
		board := &chiptest.Board{T: t, Part: "el5226", Addresses: []uint16{0x74}, Standard: c.options != "mode=register"}
		q, warned, asked := on(board, request(lg, "part=el5226 vdd=12 refh=10 refl=0.5 bus=/dev/i2c-1 "+c.options)), false, false
		q.Notify = func(notice error) {
			warned = warned || strings.Contains(notice.Error(), "`mode` register") && board.Opened == 0
		}
		if c.answer != nil {
			q.Confirm = func(string) bool { asked = true; return *c.answer }
		}
		err := must(app.Write(q)).Deliver(io.Discard)
		refused := err != nil && app.StatusOf(err) == app.BusFault
		if warned != c.warned || asked != c.asked || board.Opened != c.opened || refused != (c.asked && c.opened == 0) {
			t.Errorf("%+v: warned %v, asked %v, opened %d times, %v", c, warned, asked, board.Opened, err)
		}
	}
}

func TestReferencesThatTheSearchChoseWaitForAYes(t *testing.T) {
	for _, c := range []struct {
		options string
		answer  *bool // nil if there is no terminal
		warning string
		opened  int
	}{
		{"", new(false), "REFH", 0}, {"", new(true), "REFH", 1}, {"", nil, "REFH", 1},
		{"refh=10", new(false), "for REFL", 0}, {"refh=10 refl=0.5", new(false), "", 1},
	} {
		board := &chiptest.Board{T: t, Part: "buf20800", Addresses: []uint16{0x74}}
		q, told := on(board, request(lg, "part=buf20800 vdd=12 bus=/dev/i2c-1 "+c.options)), ""
		q.Notify = func(notice error) { told += notice.Error() }
		if c.answer != nil {
			q.Confirm = func(string) bool { return *c.answer }
		}
		err := must(app.Write(q)).Deliver(io.Discard)
		warned := strings.Contains(told, "the search chose")
		if warned != (c.warning != "") || !strings.Contains(told, c.warning) || board.Opened != c.opened || (err == nil) != (c.opened == 1) {
			t.Errorf("%+v: told %q, opened %d times, %v", c, told, board.Opened, err)
		}
	}
}
