package web

import (
	"errors"
	"html/template"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// This file gathers what the templates show. The figures are those of package report.

var views = []choice{{"start", "Start"}, {"design", "Design"}, {"picture", "Gamma accuracy"}, {"bench", "Bench"},
	{"compare", "Compare"}, {"take", "Export"}}

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"spans": spans, "plot": newPlot, "link": link,
		"column": func(i int) string { return row{"Label", "Target", "Load", "Tolerance"}[i] },
		"numeric": func(t *doc.Table, i int) bool {
			return slices.ContainsFunc(t.Rows, func(r doc.Row) bool { return i < len(r.Cells) && r.Cells[i].Value != nil })
		},
		"tone": func(t doc.Tone) string { return [...]string{"", "good", "warning", "error"}[t] },
	}).ParseFS(assets, "views/*.html"))
})

type view struct {
	Name      string
	Views     []choice
	Verdict   verdict
	Stale     bool // an entry is refused, so what was worked out before stays, dimmed
	Notices   []string
	Live      *live
	Fieldsets []fieldset

	Start  *startView
	Design *designView
	Cards  []card // of the picture, or of the comparison
	Take   *takeView
	Bench  *benchView
}

type verdict struct {
	Word, Tone, Text string
	Figures          []figure
	Assumed          string
	Missed           string // a limit for the product
	FindingsIn       string // the view that lists them; "" if there are none
}

type figure struct{ Name, Value string }

func newView(w *work) *view {
	v := &view{Name: w.View, Views: views, Verdict: w.verdict(), Stale: w.hasBadInput()}
	switch w.View {
	case "start":
		v.Start = w.startView()
	case "design":
		v.Design = w.designView()
	case "picture":
		v.Cards = w.pictureCards()
	case "bench":
		v.Bench = w.benchView()
	case "compare":
		v.Cards = w.compareCards()
	case "take":
		v.Take = w.takeView()
	}
	var wrong []string
	if named, ok := errors.AsType[*say.Error](w.err); ok {
		wrong = named.Options()
	}
	v.Fieldsets = w.fieldsets(wrong)
	for _, notice := range w.notices {
		v.Notices = append(v.Notices, sentence(notice))
	}
	return v
}

func (v *view) html() (string, error) {
	var html strings.Builder
	err := templates().ExecuteTemplate(&html, "body", v)
	return html.String(), err
}

// Running reports whether the meter is at work. Only Stop can be used then.
func (v *view) Running() bool { return v.Bench != nil && v.Bench.Running }

// emptyFolds leaves only the headings of closed folds. Their tables are most of a view's HTML.
func (v *view) emptyFolds(closed []doc.ID) {
	empty := func(folds []*doc.Section) {
		for i, s := range folds {
			if slices.Contains(closed, s.ID) {
				folds[i] = &doc.Section{ID: s.ID, Heading: s.Heading}
			}
		}
	}
	if v.Design != nil {
		empty(v.Design.Rest)
	}
	if v.Bench != nil {
		empty(v.Bench.Next.Folded)
	}
	for _, c := range v.Cards {
		empty(c.Folded)
	}
}

type designView struct {
	Lines            []line
	CodeWord, Source string
	Kept, Nudged     bool // Kept means that the codes are the file's
	Findings         []finding
	Summary, Rest    []*doc.Section
	Charts           []doc.Chart
	Stale            bool // the last good charts stay, dimmed
}

func (w *work) designView() *designView {
	v := &designView{Lines: w.lines(), CodeWord: w.codeWord(), Stale: w.result == nil, Source: "Optimised gamma curve"}
	v.Kept, v.Nudged, v.Findings = w.base != nil && w.project.KeepsCodes(), len(w.Nudges)+len(w.Refused) > 0, w.findings(v.Lines)
	if f := w.file(project.OwnFile); f != nil {
		v.Source = show.Text(f.Name)
	} else if w.Rows != nil {
		v.Source = "Targets"
	}
	if w.Rows != nil {
		v.Source += ", edited"
	}
	if w.result != nil {
		d := report.Design(w.result.Result)
		v.Summary, v.Charts = report.Figures(w.result.Result).Sections, d.PickCharts(report.OutputsChart, report.ErrorsChart,
			report.JunctionChart)
		v.Rest = d.Pick(report.DividerSection, report.BudgetSection, report.OutputBudgetSection, report.ThermalSection,
			report.AssumptionsSection, report.InputSection)
	}
	return v
}
