package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/panel"
)

// Specs are what a measured ramp must meet. Nil is not asked.
type Specs struct {
	DeltaL           *float64 `json:"delta_l"`            // at most
	GammaWithin      *float64 `json:"gamma_within"`       // of the tone curve's
	Contrast         *float64 `json:"contrast"`           // at least, to 1
	ContrastErrorPct *float64 `json:"contrast_error_pct"` // at most, for DICOM
}

func (s Specs) validate() error {
	ratio := option.Option{Name: "spec-contrast", Symbol: "to 1", Min: 1, Max: 1e9}
	response := option.Option{Name: "spec-contrast", Symbol: "%", Min: 0.01, Max: 100}
	return cmp.Or(option.Named("spec-dl").CheckRange(s.DeltaL), option.Named("spec-gamma").CheckRange(s.GammaWithin),
		ratio.CheckRange(s.Contrast), response.CheckRange(s.ContrastErrorPct))
}

func (s Specs) clone() Specs {
	return Specs{num.Copy(s.DeltaL), num.Copy(s.GammaWithin), num.Copy(s.Contrast), num.Copy(s.ContrastErrorPct)}
}

// A Graded ramp is its figures, and its verdict.
type Graded struct {
	FormatVersion int  `json:"format_version"`
	Holds         bool `json:"holds"` // no finding is an error
	panel.Grade
	Specs      Specs     `json:"specs"`
	Findings   []Finding `json:"findings"`
	Notes      []string  `json:"notes"`
	InputNotes []string  `json:"input_notes"`
	Source     string    `json:"-"`
	// Units are those of a lot. The verdict and the figures are then the worst one's, and Source is its name.
	Units []GradedUnit `json:"units,omitempty"`
}

// Grade judges a measured ramp against p's tone curve, and against the specs.
func Grade(p panel.Panel, r panel.Ramp, specs Specs) (*Graded, error) {
	if err := specs.validate(); err != nil {
		return nil, err
	}
	if specs.ContrastErrorPct != nil && !p.Tone.IsDICOM() {
		return nil, say.Errorf("{spec-contrast} in %% limits the contrast response, which needs {gamma} dicom; for a minimum contrast, write it as 1000:1")
	}
	grade, err := p.Grade(r)
	if err != nil {
		return nil, fmt.Errorf("%s%w", where(r.Name, 0), err)
	}
	g := &Graded{FormatVersion: FormatVersion, Grade: *grade, Source: r.Name, Notes: []string{},
		InputNotes: append([]string{}, r.Notes...)}
	g.Specs = specs.clone()
	g.Findings = append([]Finding{}, slices.Concat(g.judgeLimits(r), judgeRamp(grade, r))...)
	g.Holds = !slices.ContainsFunc(g.Findings, func(f Finding) bool { return f.Severity == Error })
	if p.Tone.IsDICOM() && p.AmbientNits == nil && r.AmbientNits == nil {
		g.Notes = append(g.Notes, say.Sprintf("Assumed: no ambient light ({ambient-light})."))
	}
	if p.Tone.IsDICOM() && p.WhiteNits != nil {
		g.Notes = append(g.Notes, say.Sprintf("For DICOM, the readings were scaled to a white of %g cd/m² ({white}).",
			*p.WhiteNits))
	}
	if p.Tone.IsDICOM() && len(g.Levels) < 18 {
		g.Notes = append(g.Notes, "The contrast response takes 18 levels. With fewer it is interpolated, and may look better than it is.")
	}
	return g, nil
}

// Validate reports whether g is whole, as [Grade] returns it.
func (g *Graded) Validate() error {
	if g == nil || !g.isWhole() {
		return errors.New("there is no graded ramp, or it is incomplete; get one from Grade")
	}
	return nil
}

func (g *Graded) isWhole() bool {
	hasLevels := len(g.Levels) >= 3 && g.White > 0
	isDICOM, hasDICOMFigures := g.MaxContrastErrorPct != nil, len(g.JND) == 2 && g.AmbientNits != nil
	return hasLevels && (hasDICOMFigures || !isDICOM)
}
