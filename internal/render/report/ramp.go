package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/panel"
)

// This file writes the reports on a measured ramp.

// Grade returns the report with every level.
func Grade(g *design.Graded) *doc.Document { return grade(g, len(g.Levels), len(g.Units)) }

// BriefGrade returns the report that fits a screen.
func BriefGrade(g *design.Graded) *doc.Document {
	brief := fewFindings(*g)
	brief.InputNotes = withoutRoutine(brief.InputNotes)
	d := grade(brief, 13, 25)
	if isLot(g) {
		d.Sections = slices.DeleteFunc(d.Sections, func(s *doc.Section) bool { return s.ID == LevelsSection })
	}
	for _, s := range d.Sections {
		s.Heading = ""
	}
	d.Tight = true
	return d
}

// GradeSheet returns the report that fits one page.
func GradeSheet(g *design.Graded) *doc.Document {
	d := grade(fewFindings(*g), 9, 9)
	if isLot(g) || len(g.Findings)+len(g.Notes)+len(g.InputNotes) > 4 { // they need the room of the levels
		d.Sections = slices.DeleteFunc(d.Sections, func(s *doc.Section) bool { return s.ID == LevelsSection })
	}
	d.Charts = []doc.Chart{d.Charts[1], d.Charts[len(d.Charts)-1]}
	return d
}

func fewFindings(g design.Graded) *design.Graded {
	const most = 6
	if rest := len(g.Findings) - most; rest > 1 {
		g.Findings, g.Notes = g.Findings[:most],
			append([]string{say.Sprintf("%d more warnings are not shown; {full} lists them.", rest)}, g.Notes...)
	}
	return &g
}

func grade(g *design.Graded, mostLevels, mostUnits int) *doc.Document {
	d := &doc.Document{Title: "Grey ramp", Stamp: "Grey ramp against tone curve " + g.Tone, Charts: gradeCharts(g)}
	s, name := d.Named(VerdictSection, ""), filepath.Base(g.Source)
	switch {
	case isLot(g):
		lotVerdict(s, g)
	case g.Specs == design.Specs{}:
		s.Say("Measured: %s. No limit was given ({spec-dl}, {spec-gamma}, {spec-contrast}).", name)
	case g.NoVerdict():
		s.Item(doc.Bad, "", fmt.Sprintf("NO VERDICT: %s has readings of one level that disagree.", name))
	case g.Holds:
		s.Item(doc.Good, "", fmt.Sprintf("HOLDS: %s meets %s.", name, specs(g)))
	default:
		s.Item(doc.Bad, "", fmt.Sprintf("FAILS: %s, against %s.", name, specs(g)))
	}
	gradeFacts(s, g)
	heading := "Levels"
	if isLot(g) {
		unitsTable(d.Named(LotSection, "Units"), g, mostUnits)
		heading = "Levels of the worst unit"
	}
	s = d.Named(LevelsSection, heading)
	t, last := s.Table("Level", "Measured", "Target", "ΔL*", "Gamma"), len(g.Levels)-1
	for i, l := range g.Levels { // evenly spaced ones, and the worst
		if i == 0 || i*(mostLevels-1)/last != (i-1)*(mostLevels-1)/last || l.Grey == g.WorstLevel {
			places := 3 + min(max(2-int(math.Log10(g.White)), 0), 6)
			t.Add(doc.Number(l.Grey, levelDecimals(g)), doc.Number(l.Light, places), doc.Number(l.WantedLight, places),
				doc.Number(l.DeltaL, 2).WithSign(), doc.Maybe(l.Gamma, 2, none))
		}
	}
	if len(t.Rows) <= last {
		s.Say("These are %d of the levels; {full} lists them all.", len(t.Rows))
	}
	if len(g.Findings) > 0 {
		findings(d.Named(FindingsSection, "Findings"), g.Findings, "")
	}
	list(d, AssumptionsSection, "Assumptions and input", slices.Concat(g.Notes, g.InputNotes))
	return d
}

func gradeFacts(s *doc.Section, g *design.Graded) {
	s.Fact("Worst ΔL*", "%.2f at level %s, of %d measured levels", g.MaxDeltaL, show.Number(g.WorstLevel), len(g.Levels))
	toneFacts(s, g.Tone, g.FittedGamma, g.Contrast)
	unit := ""
	if g.InNits {
		unit = " cd/m²"
	}
	s.Fact("Luminance", "black %.4g%s, white %.5g%[2]s", g.Black, unit, g.White)
	s.Fact("Grey order", "merged levels: %d; reversed levels: %d", len(g.Merged), len(g.Reversed))
	if g.MaxContrastErrorPct != nil {
		s.Fact("DICOM response", "off by up to %.1f %%. JND %.2f to %.2f, with %s cd/m² of ambient light.",
			*g.MaxContrastErrorPct, g.JND[0], g.JND[1], show.Number(*g.AmbientNits))
	}
}

func levelDecimals(g *design.Graded) int {
	if !slices.ContainsFunc(g.Levels, func(l panel.GradedLevel) bool { return l.Grey != math.Round(l.Grey) }) {
		return 0
	} else if g.Levels[len(g.Levels)-1].Grey > 1 {
		return 2
	}
	return 4
}

func specs(g *design.Graded) string {
	var list []string
	add := func(limit *float64, format string) {
		if limit != nil {
			list = append(list, fmt.Sprintf(format, show.Number(*limit)))
		}
	}
	add(g.Specs.DeltaL, "ΔL* ≤ %s")
	add(g.Specs.GammaWithin, "gamma "+doc.Maybe(g.WantedGamma, 2, doc.Unknown).String()+" ± %s")
	add(g.Specs.Contrast, "contrast ≥ %s:1")
	add(g.Specs.ContrastErrorPct, "contrast response ± %s %%")
	return strings.Join(list, ", ")
}

// chartLevels keeps a long ramp to what a chart can show: its ends, and the worst level of each stretch.
func chartLevels(levels []panel.GradedLevel) []panel.GradedLevel {
	const most = 1024
	if len(levels) <= most {
		return levels
	}
	byError := func(a, b panel.GradedLevel) int { return cmp.Compare(math.Abs(a.DeltaL), math.Abs(b.DeltaL)) }
	kept := []panel.GradedLevel{levels[0]}
	for stretch := range slices.Chunk(levels[1:len(levels)-1], len(levels)/most+1) {
		kept = append(kept, slices.MaxFunc(stretch, byError))
	}
	return append(kept, levels[len(levels)-1])
}

func gradeCharts(g *design.Graded) []doc.Chart {
	light, wanted, errs := doc.Series{Name: "Measured", Style: doc.Dots}, doc.Series{Name: "Target", Style: doc.Limit},
		doc.Series{Name: "Measured"}
	if isLot(g) {
		light.Name, errs.Name = "The worst unit", "The worst unit"
	}
	gamma, wantedGamma, response := errs, wanted, errs
	point := func(s *doc.Series, x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }
	for _, l := range chartLevels(g.Levels) {
		point(&light, l.Grey, l.Light/g.White)
		point(&wanted, l.Grey, l.WantedLight/g.White)
		point(&errs, l.Grey, l.DeltaL)
		if l.Gamma != nil && l.WantedGamma != nil {
			point(&gamma, l.Grey, *l.Gamma)
			point(&wantedGamma, l.Grey, *l.WantedGamma)
		}
	}
	for _, step := range g.ContrastResponse {
		point(&response, step.Grey, step.ErrorPct)
	}
	chart := func(id doc.ID, title, yLabel string, limit *float64, series ...doc.Series) doc.Chart {
		if limit != nil {
			ends := []float64{light.X[0], light.X[len(light.X)-1]}
			band := doc.Series{Name: "Limit", Style: doc.Band, X: ends, Y: []float64{*limit, *limit}}
			series = append([]doc.Series{band}, series...)
		}
		return doc.Chart{ID: id, Title: title, XLabel: "Level", YLabel: yLabel, Series: series}
	}
	charts := []doc.Chart{chart(ToneChart, "Tone curve", "Luminance (share of white)",
		nil, light, wanted), chart(LightnessChart, "Lightness error", "ΔL*", g.Specs.DeltaL, errs)}
	if isLot(g) {
		charts[1] = chart(LightnessChart, "Lightness error of every unit", "ΔL*", g.Specs.DeltaL,
			append(otherUnits(g), errs)...)
	}
	if len(gamma.X) > 1 {
		charts = append(charts, chart(GammaChart, "Gamma at each level", "Gamma", nil, gamma, wantedGamma))
	}
	if response.X != nil {
		charts = append(charts, chart(ContrastChart, "DICOM contrast response", "Error (%)", g.Specs.ContrastErrorPct,
			response))
	}
	return charts
}

// GradeCSV writes the levels. It is a ramp again.
func GradeCSV(w io.Writer, g *design.Graded) error {
	if isLot(g) {
		return writeCSV(w, lotRows(g))
	}
	rows := [][]string{levelHeaders(g.InNits)}
	for _, l := range g.Levels {
		rows = append(rows, levelCells(l))
	}
	return writeCSV(w, rows)
}

func levelHeaders(inNits bool) []string {
	headers := []string{"level", "light", "wanted", "delta_l", "gamma"}
	if inNits {
		headers[1] = "luminance (cd/m2)"
	}
	return headers
}

func levelCells(l panel.GradedLevel) []string {
	return []string{show.Number(l.Grey), fmt.Sprintf("%.8g", l.Light), fmt.Sprintf("%.8g", l.WantedLight),
		show.Fixed(l.DeltaL, 3), doc.Maybe(l.Gamma, 3, "").String()}
}
