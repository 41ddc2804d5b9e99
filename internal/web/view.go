package web

import (
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/part"
)

// This file gathers what the templates show. The figures are those of package report.

var views = []choice{{"start", "Start"}, {"design", "Design"}, {"picture", "Gamma accuracy"}, {"bench", "Bench"}, {"compare", "Compare"}, {"take", "Export"}}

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
	FindingsIn       string // the view that lists them; "" if there are none
}

type figure struct{ Name, Value string }

func sentence(err error) string {
	text := say.Word(err, say.Flag)
	if first, _, _ := strings.Cut(text, " "); !strings.ContainsAny(first, ".:") && text != "" && text[0] < utf8.RuneSelf { // no file's name
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return show.Text(strings.TrimSuffix(text, ".") + ".")
}

func newView(w *work) *view {
	v := &view{Name: w.View, Views: views, Verdict: w.verdict()}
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

func (w *work) verdict() verdict {
	switch {
	case w.err == errNoInput && w.file("vt") != nil:
		return verdict{Word: "NO DESIGN", Text: "A V-T curve needs the source driver's grey levels too. Drop that file, or paste it."}
	case w.err == errNoInput && w.file("driver") != nil:
		return verdict{Word: "NO DESIGN", Text: "A source driver needs a V-T curve, or the voltages that a ramp was measured with. Drop that file, or paste it."}
	case w.err == errNoInput:
		return verdict{Word: "NO DESIGN", Text: sentence(w.err)}
	case w.err != nil:
		err := w.err
		if at, ok := errors.AsType[*table.Error](err); ok && w.Rows != nil && at.File == editedName {
			err = say.Errorf("row %d: %w", at.Line-1, at.Err)
		}
		return verdict{Word: "NO DESIGN", Tone: "error", Text: sentence(err)}
	}
	r := w.result.Result
	v := verdict{Word: "HOLDS", Tone: "good", Text: fmt.Sprintf("%s, %s", report.PartName(r), report.Tally(r))}
	if len(r.Chips) > 1 {
		v.Text = fmt.Sprint(len(r.Chips), " × ", v.Text)
	}
	if !r.Holds {
		v.Word, v.Tone = "FAILS", "error"
	} else if len(r.Findings) > 0 {
		v.Tone = "warning"
	}
	if len(r.Findings) > 0 {
		v.FindingsIn = "design"
		if w.View == "take" {
			v.FindingsIn = w.View
		}
	}
	add := func(name, format string, args ...any) {
		v.Figures = append(v.Figures, figure{name, fmt.Sprintf(format, args...)})
	}
	if m := r.Measured; m != nil && m.OfThisDesign {
		add("Measured ΔL*", "%.2f", m.MaxDeltaL)
	}
	if r.Picture != nil {
		add("Worst ΔL*", "%.2f", r.Picture.MaxDeltaL)
	}
	if r.MaxErrorMV != nil && r.Options.Objective != design.BestPicture {
		add("Worst nominal error", "%.2f mV", *r.MaxErrorMV)
	}
	switch o := r.Optimum; {
	case o == nil || o.Reached:
	case o.MaxDeltaL != nil:
		add("Optimum", "%.2f", *o.MaxDeltaL)
	default:
		add("Over the optimum", "%+.2f mV", o.GapMV)
	}
	add("Real chip, typical", "%s", report.Typical(r))
	if r.Regulator != nil {
		add("VREG", "%s", show.Volts(r.Regulator.VregV))
	}
	if tj := r.Thermal.Chosen().TjC; tj != nil {
		add("Junction", "%s °C", doc.Number(*tj, 1).Bound(r.Thermal.AtLeast))
	}
	add("Fingerprint", "%s", r.Fingerprint)
	if assumed := report.AssumedSupply(r); assumed != nil {
		v.Assumed = sentence(assumed)
	}
	return v
}

// A span is text, or the name of a field, which leads to it.
type span struct{ Text, View, Field string }

func link(name string) span {
	if f := fieldNamed(name); f != nil {
		return span{f.Label, viewOf(f.Group), "field-" + name}
	}
	if i := slices.IndexFunc(roles, func(c choice) bool { return c.Value == name }); i >= 0 {
		return span{roles[i].Title, "start", "pick"}
	}
	if name == "font" {
		return span{"Add a font, under Export", "take", "pick-font"}
	}
	if name == "price" {
		return span{"price", viewOf(option.Costs), "field-" + pricePrefix + part.Names()[0]}
	}
	return span{Text: say.Flag(name)}
}

var flagWord = lazy.Regexp(say.Flag(`([a-z][a-z0-9-]*[a-z0-9])`))

// spans gives the flags in a report's text the names that they have on the page.
func spans(text string) (all []span) {
	from := 0
	for _, at := range flagWord().FindAllStringSubmatchIndex(text, -1) {
		all, from = append(all, span{Text: text[from:at[0]]}, link(text[at[2]:at[3]])), at[1]
	}
	return append(all, span{Text: text[from:]})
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
	v.Kept, v.Nudged, v.Findings = w.base != nil && !w.solves, len(w.Nudges)+len(w.Refused) > 0, w.findings(v.Lines)
	if f := w.file("design"); f != nil {
		v.Source = show.Text(f.Name)
	} else if w.Rows != nil {
		v.Source = "Targets"
	}
	if w.Rows != nil {
		v.Source += ", edited"
	}
	if w.result != nil {
		d := report.Design(w.result.Result)
		v.Summary, v.Charts = report.Figures(w.result.Result).Sections, d.PickCharts(report.OutputsChart, report.ErrorsChart, report.JunctionChart)
		v.Rest = d.Pick(report.DividerSection, report.BudgetSection, report.OutputBudgetSection, report.ThermalSection,
			report.AssumptionsSection, report.InputSection)
	}
	return v
}
