package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

// This file turns a session into commands, and runs them. What the page shows is their outcome,
// so the same commands at a terminal give the same bytes.

// work is one session, worked out.
type work struct {
	*session
	fonts    []string
	parts    []*part.Part
	part     *part.Part
	contents app.Contents
	ledgers  []table.Ledger
	notices  []error

	// err says why there is no result. base is the result before the nudges.
	err          error
	base, result *design.Result
	// last gives the result, once setup has run.
	setup []command
	last  command

	// Several parts of a view ask for these, and each reads files again.
	doubts func() []design.Finding
	graded func() (*app.Outcome, error)
}

// openWork reads the parts and the design's file.
func openWork(s *session, fonts []string) *work {
	w := &work{session: s, fonts: fonts}
	o, err := w.run(command{job: "parts", files: w.files("part-file")})
	if w.err = err; err != nil {
		o, _ = app.Parts(app.Request{}) // the built-in ones cannot fail
	}
	w.parts = o.Parts
	if w.part = w.named(w.Options["part"]); w.file("design") == nil || err != nil {
		return w
	}
	q, err := w.command("solve", w.files("design", "part-file"), func(name string) bool { return w.reads(name) || name == "vdd" || name == "vcom" }).request()
	if q.Reading.Ledger = w.keepLedger; err == nil {
		w.contents, err = app.Open(q)
	}
	if w.err = err; w.contents.Saved != nil {
		w.part = w.named(w.contents.Saved.Part)
	}
	return w
}

// named falls back as the commands do: on the only part file, or else on the mask.
func (w *work) named(name string) *part.Part {
	i := slices.IndexFunc(w.parts, func(p *part.Part) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 && len(w.parts) == len(part.Names())+1 {
		i = len(w.parts) - 1
	}
	return w.parts[max(i, 0)]
}

var errNoInput = errors.New("paste a table of targets, drop a file, or take an example")

func newWork(s *session, fonts []string) *work {
	w := openWork(s, fonts)
	w.doubts = sync.OnceValue(w.findDoubts)
	w.graded = sync.OnceValues(func() (*app.Outcome, error) { return w.run(w.grade()) })
	if w.err == nil {
		w.err = w.design()
	}
	return w
}

func (w *work) files(roles ...string) (files []app.Loaded) {
	for _, role := range roles {
		if f := w.file(role); role == "part-file" {
			files = append(files, slices.DeleteFunc(slices.Clone(w.Files), func(f app.Loaded) bool { return f.Role != role })...)
		} else if f != nil {
			files = append(files, *f)
		}
	}
	return files
}

// command gives a job those of the session's options that it takes, and that are wanted.
func (w *work) command(job string, files []app.Loaded, wanted func(name string) bool) command {
	c := command{job: job, files: files}
	for _, o := range app.Takes(job) {
		if value := w.Options[o.Name]; value != "" && wanted(o.Name) && (o.Kind != app.Switch || value == "true") {
			c = c.with(o.Name, value)
		}
	}
	for _, font := range w.fonts {
		if takes(job, "font") {
			c = c.with("font", font)
		}
	}
	return c
}

// reads reports whether an option says how the design's file is read.
func (w *work) reads(name string) bool {
	f := w.file("design")
	return w.Rows == nil && (name == "columns" || name == "encoding" || name == "sheet" && (f == nil || isWorkbook(f)))
}

func isWorkbook(f *app.Loaded) bool { return bytes.HasPrefix(f.Data, []byte("PK")) }

func (w *work) hasCurve() bool { return w.file("vt") != nil && w.file("driver") != nil }

func (w *work) hasPanel() bool {
	return w.hasCurve() || w.contents.Saved != nil && w.contents.Saved.Options.Panel != nil
}

// inherited returns the options that a saved design brings.
func (w *work) inherited() map[string]string {
	if w.contents.Saved == nil {
		return nil
	}
	return app.Texts(w.contents.Saved.Stated())
}

// designs reports whether an option bears on the design.
func (w *work) designs(name string) bool {
	f := fieldNamed(name)
	switch {
	case f.group == reading:
		return w.reads(name)
	case name == "part":
		return w.contents.Saved == nil
	case name == "drivers":
		return w.hasCurve() && (w.file("design") == nil || w.Options["objective"] == string(design.BestPicture))
	}
	return f.appliesTo(w.part) && (f.group != tone && name != "spec-dl" || w.hasPanel())
}

func (w *work) inputs() []app.Loaded {
	if w.hasCurve() {
		return w.files("design", "vt", "driver", "part-file")
	}
	return w.files("design", "part-file")
}

// design solves targets or a panel, checks anything else, and then applies the nudges.
func (w *work) design() error {
	job, files := "solve", w.inputs()
	switch {
	case w.file("design") == nil && !w.hasCurve():
		return errNoInput
	case w.file("design") != nil && w.contents.Targets == nil:
		job, files = "check", append(files, w.files("targets")...)
	}
	w.last = w.command(job, files, w.designs)
	if len(w.Nudges) == 0 {
		o, err := w.run(w.last)
		if err == nil {
			w.base, w.result = o.Result, o.Result
		}
		return err
	}
	name := w.freeName("best", ".json")
	o, data, err := w.write(w.last, name)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(o.Result.Findings, func(f design.Finding) bool { return f.Code == "fingerprint" || f.Code == "form" }) { // saving it would clear those
		w.base, w.result, w.notices = o.Result, o.Result, append(w.notices, errors.New("a file that was edited cannot be nudged; choose Solve afresh, or mend the file"))
		return nil
	}
	w.base, w.setup, w.last = o.Result, []command{w.last.with("output", name)}, w.after("check", app.Loaded{Role: "design", Name: name, Data: data})
	left := maps.Clone(w.Nudges)
	for _, c := range w.base.Channels {
		if code := c.Code + left[nudgeKey(c)]; code != c.Code && code >= 0 && code <= w.part.Ladder.MaxCode {
			w.last = w.last.with("set", fmt.Sprint(pinKey(c), "=", code))
			delete(left, nudgeKey(c))
		}
	}
	if len(left) > 0 {
		w.notices = append(w.notices, fmt.Errorf("not applied, as the output is gone or would leave its range: the nudge of %s", show.List(slices.Sorted(maps.Keys(left)), 6)))
	}
	if o, err = w.run(w.last); err == nil {
		w.result = o.Result
	}
	return err
}

// freeName returns one that no input has, since no command replaces its input.
func (w *work) freeName(stem, extension string) string {
	for slices.ContainsFunc(w.Files, func(f app.Loaded) bool { return strings.EqualFold(f.Name, stem+extension) }) {
		stem += "-new"
	}
	return stem + extension
}

// after returns a job on a saved design, with the options that the design does not hold.
func (w *work) after(job string, saved app.Loaded) command {
	return w.command(job, append([]app.Loaded{saved}, w.files("part-file")...), func(name string) bool {
		return name == "paper" || !takes("solve", name) && fieldNamed(name).appliesTo(w.part) && (job != "check" || name != "bank")
	})
}

// saved returns the result as a file, and the commands that write it.
func (w *work) saved() (app.Loaded, []command, error) {
	if w.err != nil {
		return app.Loaded{}, nil, w.err
	}
	name := w.freeName("design", ".json")
	_, data, err := w.write(w.last, name)
	return app.Loaded{Role: "design", Name: name, Data: data}, append(slices.Clip(w.setup), w.last.with("output", name)), err
}

// follow returns a job on the result, and the commands that must come before it.
func (w *work) follow(job string) (command, []command, error) {
	if w.err == nil && w.setup == nil && w.file("vt") == nil && (w.last.job == "solve" || w.contents.Saved != nil && w.file("targets") == nil && !w.hasPanel()) {
		return w.command(job, w.inputs(), w.designs), nil, nil
	}
	saved, before, err := w.saved()
	return w.after(job, saved), before, err
}

func (w *work) compare() (c command, before []command, err error) {
	files := w.inputs()
	if w.last.job == "check" && w.contents.Saved == nil {
		files[0], before, err = w.saved()
	} else if w.last.job == "" {
		return c, nil, w.err
	}
	c = w.command("compare", files, func(name string) bool {
		return w.designs(name) && (before == nil || !w.reads(name)) || fieldNamed(name).group == costs
	})
	for _, name := range []string{"vdd", "vdd-tol", "ambient", "vcom"} { // compare takes none of them from a saved design
		if value := w.inherited()[name]; value != "" && w.Options[name] == "" {
			c = c.with(name, value)
		}
	}
	for _, p := range w.parts {
		if price := w.Options[pricePrefix+p.Name]; price != "" {
			c = c.with("price", p.Name+"="+price)
		}
	}
	return c, before, err
}

// measures reports whether an option is about the ramp.
func (w *work) measures(name string) bool {
	if name == "sheet" {
		return w.file("design") == nil || !w.reads(name)
	}
	return fieldNamed(name).group == ramp || fieldNamed(name).group == tone || name == "spec-dl" || name == "columns" || name == "encoding" || name == "paper"
}

func (w *work) grade() command {
	f := *w.file("measured")
	f.Role = "design"
	c := w.command("grade", []app.Loaded{f}, w.measures)
	for _, name := range []string{"gamma", "ambient-light", "white"} {
		if value := w.inherited()[name]; value != "" && w.Options[name] == "" && w.Options["gamma"] == "" {
			c = c.with(name, value)
		}
	}
	return c
}

// measuredAsTyped reports whether the panel got the table's own voltages. No mask is on a
// prototype, and a table that is typed says more than the codes that would come nearest to it.
func (w *work) measuredAsTyped() bool {
	return w.contents.Targets != nil && w.part.Mask != nil && len(w.Nudges) == 0
}

func (w *work) tune() (c command, before []command, err error) {
	next := w.named(cmp.Or(w.Options[nextPart], w.part.Name))
	var was app.Loaded
	if w.measuredAsTyped() {
		was = *w.file("design")
	} else if was, before, err = w.saved(); err != nil {
		return c, nil, err
	}
	c = w.command("tune", append([]app.Loaded{was}, w.files("measured", "driver", "part-file")...), func(name string) bool {
		return w.measures(name) && name != "spec-dl" || before == nil && name != "part" && w.designs(name) && fieldNamed(name).appliesTo(next)
	})
	return c.with("part", next.Name), before, nil
}

func (w *work) keepLedger(l table.Ledger) {
	w.ledgers = append(slices.DeleteFunc(w.ledgers, func(o table.Ledger) bool { return o.Name == l.Name }), l)
}

func (w *work) run(c command) (*app.Outcome, error) { return w.runOn(c, nil) }

func (w *work) runOn(c command, ports chip.Ports) (*app.Outcome, error) {
	q, err := c.request()
	if err != nil {
		return nil, err
	}
	q.Ports, q.Reading.Ledger = ports, w.keepLedger
	q.Notify = func(notice error) {
		if !slices.ContainsFunc(w.notices, func(o error) bool { return o.Error() == notice.Error() }) {
			w.notices = append(w.notices, notice)
		}
	}
	return jobs[c.job](q)
}

// write returns the bytes that a command would write to the named file.
func (w *work) write(c command, name string) (*app.Outcome, []byte, error) {
	o, err := w.run(c.with("output", name))
	if err != nil {
		return nil, nil, err
	} else if len(o.Files) == 0 {
		return nil, nil, o.Remarks[len(o.Remarks)-1]
	}
	var b bytes.Buffer
	err = o.Files[0].WriteFile(&b)
	return o, b.Bytes(), err
}
