package web

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

// This file turns a session into its project. The files are read as they are, and what the user has
// typed is laid over them each time. So clearing a field brings the file's value back.

// builtinParts are parsed once, and never changed. They cannot fail.
var builtinParts = sync.OnceValue(func() []*part.Part {
	parts, _ := new(project.Project).Parts()
	return parts
})

// openWork goes on after an error, so that the page can still show every file and field.
func openWork(s *session, fonts []string) *work {
	w := &work{session: s, fonts: fonts, ledgers: map[project.Input]table.Ledger{}}
	w.project = &project.Project{Notify: w.notify, Ledger: w.keepLedger, Choices: s.projectChoices(),
		Applied: &table.Applied{}}
	w.err = cmp.Or(w.setReading(), w.openFiles())
	w.parts = builtinParts()
	if w.file("part-file") != nil {
		w.parts, _ = w.project.Parts()
	}
	w.err = cmp.Or(w.err, w.readDesign(), w.readPanel(), w.readRamp(), w.readSweep())
	if w.err == nil && w.Files != nil {
		w.project.NotifyUnapplied()
	}
	w.askSpread()
	return w
}

// setReading gives the project the fields that no design keeps.
func (w *work) setReading() error {
	for _, o := range option.All {
		if text := w.Options[o.Name]; text != "" && !o.Saved() && o.Name != "part" {
			if err := w.project.Given.Set(o.Name, text); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *work) openFiles() error {
	for _, l := range w.Files {
		if l.Role != "part-file" {
			continue
		}
		if err := l.Use(w.project.AddPart); err != nil {
			return err
		}
	}
	if earlier := w.file("conditions"); earlier != nil {
		if err := earlier.Use(w.project.Open); err != nil {
			return err
		}
		w.project.KeepConditions()
	}
	return w.file("design").Use(w.project.Open)
}

// named falls back as the commands do: on the only part file, or else on the mask.
func (w *work) named(name string) *part.Part {
	if w.file("part-file") != nil {
		if found, err := w.project.FindPart(name); err == nil {
			return found
		}
	}
	for _, p := range w.parts {
		if strings.EqualFold(p.Name, name) {
			return p
		}
	}
	return w.parts[0]
}

// readDesign gives the project its part, its options, its targets and its codes.
func (w *work) readDesign() error {
	p := w.project
	p.Part = w.named(p.File.Part)
	w.fromFile, w.part = p.Values(), w.named(cmp.Or(w.Options["part"], p.File.Part))
	w.solves = w.SolveAgain
	if w.err != nil {
		return nil
	}
	var outputs []row
	if p.IsSaved() && p.Targets == nil { // on the board that it was saved for
		outputs = w.outputRows()
	}
	if p.File.Part != "" && p.Part.Name != w.part.Name {
		p.CarryOver()
		w.solves = true
	}
	p.Part = w.part
	if err := w.applyFields(); err != nil {
		return err
	}
	if err := w.readTables(); err != nil && w.Rows == nil {
		return err
	}
	w.unedited = w.targetRows(outputs)
	if err := w.applyRows(); err != nil {
		return err
	}
	w.solves = w.solves || p.Settings == nil
	if w.solves && p.Settings != nil && !w.SolveAgain {
		w.notify(errors.New(p.Name() + " was solved again for your changes, so its own codes are not used; " +
			"Undo brings them back"))
	}
	return nil
}

// applyFields lays the fields over the file's values. One that steers the search asks for a new one.
func (w *work) applyFields() error {
	p := w.project
	for _, o := range option.All {
		texts, typed := w.typed(o)
		if !typed || !o.Saved() || !o.AppliesTo(w.part) {
			continue
		}
		p.File.Clear(o.Name)
		if err := p.File.Set(o.Name, texts...); err != nil {
			return err
		}
		if inForce := p.Values(); !inForce.Has(o.Name) { // it is another part's, or the default
			p.File.Clear(o.Name)
		}
		changed := !slices.Equal(p.File.Texts(o.Name), w.fromFile.Texts(o.Name))
		if changed && w.needsSearch(o) {
			w.solves = true
		}
	}
	return nil
}

// needsSearch reports whether the file's codes would leave a new value of the option without effect.
func (w *work) needsSearch(o *option.Option) bool {
	p := w.project
	givesLoads := o.Name == "drivers" && p.File.Design.Objective == design.BestPicture
	hasCodes := p.IsSaved() || p.IsOwnCSV()
	changesCodes := project.Steers(o) || o.Name == "vcom" || givesLoads
	return hasCodes && changesCodes
}

// typed returns a field's texts, none if it was cleared, and whether the user has touched it.
func (w *work) typed(o *option.Option) (texts []string, touched bool) {
	if o.Name == "price" {
		for _, p := range w.parts {
			if price := w.fieldText(pricePrefix + p.Name); price != "" {
				texts = append(texts, p.Name+"="+price)
			}
		}
		return texts, true
	}
	text, touched := w.Options[o.Name]
	if text == "" {
		return nil, touched
	}
	return []string{text}, true
}

// fieldText returns what a field shows: what was typed, or else the file's value.
func (w *work) fieldText(name string) string {
	if text, touched := w.Options[name]; touched {
		return text
	}
	if of, isPrice := strings.CutPrefix(name, pricePrefix); isPrice {
		for _, price := range w.fromFile.Costs.Prices {
			if price.Part == of {
				return text(&price.Each)
			}
		}
	}
	return strings.Join(w.fromFile.Texts(name), "")
}

func (w *work) readTables() error {
	p, other := w.project, w.file("targets")
	if w.file("design") != nil {
		if err := p.ReadEither(); err != nil {
			return err
		}
	}
	if other != nil && p.Settings == nil {
		w.notify(errors.New(other.Name + " is not used, as there are no codes to check against it"))
		return nil
	}
	return other.Use(p.ReplaceTargets)
}

// targetRows returns the file's targets. Codes that have none stand for their own outputs.
func (w *work) targetRows(outputs []row) []row {
	switch p := w.project; {
	case len(p.Targets) == 1:
		return rowsOf(p.Targets[0].Table, p.Targets[0].Shares, p.Targets[0].AtSupplyV)
	case p.Targets == nil && p.Settings != nil && !p.IsSaved():
		return w.outputRows()
	}
	return outputs
}

func (w *work) outputRows() []row {
	t, err := w.project.OutputsAsTargets()
	if err != nil { // checking the design will say why
		return nil
	}
	return rowsOf(t, nil, 0)
}

// applyRows lays the edited table over the file's. Other voltages ask for a new search; loads,
// tolerances and labels do not.
func (w *work) applyRows() error {
	p, rows := w.project, w.Rows
	if rows == nil && w.solves && p.Targets == nil {
		rows = w.unedited
	}
	if rows == nil {
		return nil
	}
	if err := editedFile(rows).Use(p.EditTargets); err != nil {
		return err
	}
	if slices.Equal(voltages(rows), voltages(w.unedited)) {
		return nil
	}
	w.solves = true
	if o := &p.File.Design; o.Objective == design.BestPicture && w.Options["objective"] == "" {
		o.Objective, o.Spares = "", cmp.Or(o.Spares, design.QuietSpares) // the pins stay as the picture had them
		w.fromFile.Design.Objective, w.fromFile.Design.Spares = "", o.Spares
		w.notify(say.Errorf("the search follows your targets now, and not gamma accuracy; {objective} changes that"))
	}
	return nil
}

func (w *work) readPanel() error {
	p, vt, driver := w.project, w.file("vt"), w.file("driver")
	if vt == nil || driver == nil {
		if vt != nil && (w.file("design") != nil || w.Rows != nil) {
			w.notify(say.Errorf("%s is not used yet: a V-T curve needs its {driver} too", vt.Name))
		}
		err := driver.Use(p.ReadDriver)
		if driver != nil && p.HasPanel() && p.WaitingDriver() != nil {
			w.notify(errors.New(driver.Name + " is not the driver that this panel was learnt with; " +
				"the next round of tuning will use it"))
		}
		return err
	}
	curve, curveErr := vt.File()
	ladder, ladderErr := driver.File()
	if err := cmp.Or(curveErr, ladderErr); err != nil {
		return err
	}
	return p.ReadPanel(curve, ladder, w.file("design") != nil)
}

// askSpread turns the spread on for a limit that is typed. Without a panel, a limit on ΔL* is the ramp's alone.
func (w *work) askSpread() {
	for _, o := range option.All {
		rampsAlone := o.Name == "spec-dl" && !w.project.HasPanel()
		if project.AsksSpread(o) && w.Options[o.Name] != "" && !rampsAlone {
			w.project.File.Design.Spread = true
		}
	}
}

func (w *work) readRamp() error {
	p, ramp := w.project, w.file("measured")
	if ramp != nil || w.NoSavedRamp {
		p.History.Measurement = nil
	}
	if ramp != nil {
		files, err := app.Files(w.ramps())
		if err != nil {
			return err
		}
		return p.ReadRamps(files, w.MeasuredV)
	}
	if w.hasRamp() && w.MeasuredV != nil {
		p.History.Measurement = num.Copy(p.History.Measurement)
		p.History.Measurement.OutputsV = w.MeasuredV
	}
	return nil
}
