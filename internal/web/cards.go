package web

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file has the cards of the views Picture and Compare.

// A card is a part of a report, or why there is none.
type card struct {
	Title, Fault string
	Sections     []*doc.Section
	Strips       []strip
	Charts       []doc.Chart
	Below        []*doc.Section // the charts
	Folded       []*doc.Section
	Buttons      []choice // actions, by name
	Pick         *choice  // a part that the design can move to
}

func (w *work) pictureCards() (cards []card) {
	if w.hasRamp() {
		cards = append(cards, w.gradeCard(), w.tuneCard())
	}
	switch {
	case w.result != nil && (w.result.Picture != nil || w.result.Spread != nil):
		cards = append(cards, pictureCard(w.result.Result))
	case w.project.HasPanel():
		cards = append(cards, card{Title: "This design", Fault: sentence(w.err)})
	}
	return cards
}

func pictureCard(r *design.Result) card {
	d := report.Design(r)
	c := card{
		Title: "This design", Sections: summary(r, d), Folded: d.Pick(report.LotSection, report.PictureSection,
			report.SpreadSection),
		Charts: d.PickCharts(report.LotChart, report.LightnessChart, report.SpreadChart, report.ToneChart),
	}
	if r.Picture != nil {
		c.Strips = pictureStrips(r.Picture)
	}
	if r.Spread == nil {
		c.Buttons = []choice{{"spread", "Simulate part-to-part variation"}}
	}
	if isTuned(r) && r.Measured == nil {
		c.Buttons = append(c.Buttons, choice{"open-bench", "Next step, under Bench"})
	}
	return c
}

// summary returns the lines on the picture, and the findings if there are any.
func summary(r *design.Result, d *doc.Document) []*doc.Section {
	if len(r.Findings) == 0 {
		return report.GammaSummary(r).Sections
	}
	return append(report.GammaSummary(r).Sections, d.Pick(report.FindingsSection)...)
}

// rampIsOutdated reports whether the design has other voltages than the ramp was measured at.
func (w *work) rampIsOutdated() bool {
	return w.result != nil && w.result.Measured != nil && !w.result.Measured.OfThisDesign
}

func (w *work) gradeCard() card {
	c := card{Title: "As measured", Buttons: []choice{{"forget-ramp", "Remove the ramp"}}}
	if n := w.lotSize(); n > 1 {
		c.Title, c.Buttons[0].Title = fmt.Sprintf("As measured: the worst of %d units", n), "Remove the ramps"
	}
	if w.rampIsOutdated() {
		c.Title = "As measured, with other voltages than the design has now"
		c.Buttons = append(c.Buttons, choice{"bind-ramp", "It was measured with this design"})
	}
	g, err := w.project.Grade()
	if err != nil {
		c.Fault = sentence(err)
		return c
	}
	d := report.Grade(g)
	c.Sections, c.Strips = d.Pick(report.VerdictSection, report.LotSection, report.FindingsSection), rampStrips(g)
	c.Charts, c.Folded = d.PickCharts(report.LightnessChart, report.GammaChart, report.ContrastChart),
		d.Pick(report.LevelsSection, report.AssumptionsSection)
	return c
}

func (w *work) tuneCard() card {
	c, tune := card{Title: "Next round"}, w.tune()
	var notices []error
	tune.notify = func(notice error) { notices = append(notices, notice) }
	o, err := w.run(tune, nil)
	if err == project.ErrNoDesign {
		err = errors.New("to tune, give the voltages or the design that the ramp was measured with, under Start")
	}
	if err != nil {
		c.Fault = sentence(err)
		return c
	}
	c = roundCard(o.Result, notices)
	c.Sections[0].Say("The ramp is taken as measured with %s.", w.measuredWith())
	c.Buttons = []choice{{"next-round", "Make this the design"}}
	return c
}

// roundCard shows the result of tuning.
func roundCard(r *design.Result, notices []error) card {
	d := report.Design(r)
	c := card{
		Title: "Next round", Sections: summary(r, d), Charts: d.PickCharts(report.LotChart, report.RoundChart),
		Folded: d.Pick(report.ChangesSection, report.LotSection, report.AssumptionsSection, report.InputSection),
	}
	for _, notice := range notices {
		c.Sections[0].Item(doc.Caution, "", sentence(notice))
	}
	return c
}

func (w *work) measuredWith() string {
	switch measuredV := w.result.Measured.OutputsV; {
	case slices.Equal(measuredV, project.OutputsV(w.result.Result)):
		return "the outputs under Design"
	case slices.Equal(measuredV, w.onPanel()):
		return "the voltages of the table under Design"
	}
	return "the voltages that the design had when the ramp was added"
}

// compareCards pick nothing while a lot's ramps wait, since only tuning brings them into the design.
func (w *work) compareCards() []card {
	if w.lotSize() < 2 {
		return []card{w.compareCard()}
	}
	waiting := card{Title: "The lot is not in the design yet", Sections: []*doc.Section{{}}}
	waiting.Sections[0].Say("The parts are compared for the design that suits all %d units best.", w.lotSize())
	waiting.Buttons = []choice{{"next-round", "Tune for the lot, and compare"}}
	return []card{waiting}
}

func (w *work) compareCard() card {
	o, err := w.run(w.compare(), nil)
	if err != nil {
		return card{Title: "Parts", Fault: sentence(err)}
	}
	o.Comparison.Parts[0].Source = "this design" // the page has no such file yet
	d := report.Comparison(o.Comparison)
	if len(w.Nudges) > 0 {
		d.Sections[0].Item(doc.Caution, "", "Each part was solved for the targets, so your nudges are not in these figures.")
	}
	var pick *choice
	if name := o.Comparison.Pick; name != nil && *name != w.part.Name {
		pick = &choice{*name, "Move the design to the " + strings.ToUpper(*name)}
	}
	return card{
		Title: d.Title, Pick: pick, Sections: d.Pick(report.VerdictSection), Charts: d.Charts[:min(len(d.Charts), 2)],
		Below: d.Pick(report.PlansSection, report.FindingsSection),
		Folded: d.Pick(report.CostSection, report.PartsSection, report.PictureSection, report.SpreadSection, report.PartHeatSection,
			report.FactsSection, report.AssumptionsSection, report.InputSection, report.OtherPartsSection),
	}
}
