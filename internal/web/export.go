package web

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the view Export: what a mask rests on, its form, and the one file that matters most.

type takeView struct {
	Main      *download  // nil without a design
	Downloads []download // the others
	Commands  []download // those that a command gives too
	Grounds   []ground
	Form      *formPreview // nil unless the part is a mask
	Findings  []finding
	Font      string
	LeftOut   []string // work that is in no file of the design yet
}

// A ground is one thing that the mask rests on, and the way to its field.
type ground struct {
	report.Ground
	View, Field string
}

// A formPreview shows what the form says. Its files are written by package forms.
type formPreview struct {
	Title    string
	Order    *doc.Table
	Taps     *doc.Table
	Customer []figure
	Missing  string // the lines that are still to fill in
}

func (w *work) takeView() *takeView {
	all := w.downloads()
	v := &takeView{Downloads: all, Findings: w.findings(nil), Font: w.Font, LeftOut: w.leftOut()}
	v.Commands = slices.DeleteFunc(slices.Clone(all), func(d download) bool { return d.Command == "" })
	if w.result == nil {
		return v
	}
	v.Main, v.Downloads = &all[0], all[1:]
	if w.part.Mask != nil {
		v.Grounds, v.Form = groundsOf(w.result.Result), w.formPreview()
	}
	return v
}

func groundsOf(r *design.Result) (all []ground) {
	for _, g := range report.Grounds(r) {
		switch g.Name {
		case report.LoadsGround:
			all = append(all, ground{g, "design", "cell-0-2"})
		case report.ConfirmedGround:
			all = append(all, ground{g, "bench", "step"})
		default:
			field := link(g.Option)
			all = append(all, ground{g, field.View, field.Field})
		}
	}
	return all
}

func (w *work) formPreview() *formPreview {
	r := w.result.Result
	f := &formPreview{Title: report.PartName(r) + words.TitleEnd, Order: &doc.Table{}}
	f.Order.Add(doc.Text(words.OrderCode), doc.Text(r.Thermal.Chosen().OrderCode))
	f.Order.Add(doc.Text(words.Vreg), doc.Text(show.Fixed(r.Regulator.VregV, show.Decimals(r.Regulator.VregV, 2))))
	f.Order.Add(doc.Text(words.Fingerprint), doc.Text(r.Fingerprint))
	f.Taps = &doc.Table{Heads: []string{words.Output, words.Tap, words.Voltage, words.PanelLabel}}
	for _, c := range r.Channels {
		f.Taps.Add(doc.Text(c.Pin), doc.Int(c.Code), doc.Number(c.OutputV, 4), doc.Text(report.Label(c)))
	}
	var missing []string
	for _, field := range []string{"name", "company", "address", "date"} {
		value := strings.TrimSpace(w.fieldText(field))
		f.Customer = append(f.Customer, figure{link(field).Text, value})
		if value == "" {
			missing = append(missing, field)
		}
	}
	if missing != nil {
		f.Missing = show.And(missing)
	}
	return f
}

func (w *work) leftOut() (texts []string) {
	if w.hasSweep() {
		texts = append(texts, "The flicker sweep is not in this design yet: its VCOM and centres are as before. Apply the sweep under Bench.")
	}
	if w.Taken.underWay() {
		texts = append(texts, "The ramp that you are measuring is not complete, so only readings.csv has its readings.")
	}
	return texts
}
