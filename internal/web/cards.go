package web

import (
	"errors"

	"github.com/tapgen/tapgen/internal/app"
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
	Folded       []*doc.Section
	Button       *choice
}

func (w *work) pictureCards() (cards []card) {
	if w.file("measured") != nil {
		cards = append(cards, w.gradeCard(), w.tuneCard())
	}
	if r := w.result; r != nil && (r.Picture != nil || r.Spread != nil) {
		d := report.Design(r)
		c := card{Title: "This design", Sections: report.PictureSummary(r).Sections, Charts: charts(d, "Lightness error", "Spread", "Tone curve"), Folded: sections(d, "Picture", "Spread")}
		if len(r.Findings) > 0 {
			c.Sections = append(c.Sections, sections(d, "Findings")...)
		}
		if r.Picture != nil {
			c.Strips = pictureStrips(r.Picture)
		}
		if r.Spread == nil {
			c.Button = &choice{"spread", "Simulate the spread of real chips"}
		}
		cards = append(cards, c)
	} else if w.hasPanel() {
		cards = append(cards, card{Title: "This design", Fault: sentence(w.err)})
	}
	return cards
}

func (w *work) gradeCard() card {
	o, err := w.graded()
	if err != nil {
		return card{Title: "As measured", Fault: sentence(err)}
	}
	d := report.Grade(o.Graded)
	return card{Title: "As measured", Sections: sections(d, "", "Findings"), Strips: rampStrips(o.Graded),
		Charts: charts(d, "Lightness error", "Gamma", "DICOM"), Folded: sections(d, "Levels", "Assumptions and input")}
}

func (w *work) tuneCard() card {
	c := card{Title: "Next round"}
	tune, _, err := w.tune()
	var o *app.Outcome
	if err == nil {
		o, err = w.run(tune)
	}
	if err == errNoInput {
		err = errors.New("to tune, give the voltages or the design that the ramp was measured with, under Start")
	}
	if err != nil {
		c.Fault = sentence(err)
		return c
	}
	d, with := report.Design(o.Result), "the outputs under Design"
	if w.measuredAsTyped() {
		with = "the voltages of the table under Design"
	}
	c.Sections, c.Charts, c.Folded = report.PictureSummary(o.Result).Sections, charts(d, "Before and after"), sections(d, "Changes", "Assumptions and unknowns", "Input")
	if c.Sections[0].Say("The ramp is taken as measured with %s.", with); len(o.Result.Findings) > 0 {
		c.Sections = append(c.Sections, sections(d, "Findings")...)
	}
	c.Button = &choice{"next-round", "Make this the design"}
	return c
}

func (w *work) compareCard() card {
	c, _, err := w.compare()
	var o *app.Outcome
	if err == nil {
		o, err = w.run(c)
	}
	if err != nil {
		return card{Title: "Parts", Fault: sentence(err)}
	}
	d := report.Comparison(o.Comparison)
	return card{Title: d.Title, Sections: sections(d, "", "Parts", "Cost", "Picture", "Spread"), Charts: d.Charts,
		Folded: sections(d, "Settings and heat", "Facts", "Findings", "Assumptions and unknowns")}
}
