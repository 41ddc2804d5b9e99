package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/panel"
)

func (g *Graded) judgeSpecs() (f findings) {
	s := g.Specs
	if s.DeltaL != nil && g.MaxDeltaL > *s.DeltaL {
		f.fail("spec-dl", "Level %s is off by ΔL* %.2f; the limit is %g ({spec-dl}).",
			show.Number(g.WorstLevel), g.MaxDeltaL, *s.DeltaL)
	}
	switch {
	case s.GammaWithin == nil:
	case g.FittedGamma == nil || g.WantedGamma == nil:
		f.fail("spec-gamma", "No gamma can be fitted, since no level lies between black and white; {spec-gamma} cannot be met.")
	case math.Abs(*g.FittedGamma-*g.WantedGamma) > *s.GammaWithin+1e-9:
		f.fail("spec-gamma", "The fitted gamma is %.3f; the limit is %.3f ± %g ({spec-gamma}).",
			*g.FittedGamma, *g.WantedGamma, *s.GammaWithin)
	}
	switch {
	case s.Contrast == nil:
	case g.Contrast == nil:
		f.fail("spec-contrast", "Black reads no luminance, so the contrast is unknown; the limit is %g:1 ({spec-contrast}). Measure black with a more sensitive meter.", *s.Contrast)
	case *g.Contrast < *s.Contrast:
		f.fail("spec-contrast", "The contrast is %.1f:1; the limit is %g:1 ({spec-contrast}).", *g.Contrast, *s.Contrast)
	}
	if s.ContrastErrorPct != nil && *g.MaxContrastErrorPct > *s.ContrastErrorPct {
		worst := slices.MaxFunc(g.ContrastResponse,
			func(a, b panel.ContrastStep) int { return cmp.Compare(math.Abs(a.ErrorPct), math.Abs(b.ErrorPct)) })
		f.fail("spec-contrast", "The contrast response is off by %.1f %% about level %.3g; the limit is %g %% ({spec-contrast}).", *g.MaxContrastErrorPct, worst.Grey, *s.ContrastErrorPct)
	}
	return append(f, g.judgeCoverage()...)
}

// judgeCoverage keeps a limit on the whole curve from being met where nothing was measured.
func (g *Graded) judgeCoverage() (f findings) {
	const wideGap, hugeGap = 0.13, 0.27 // of the scale
	const responseLevels = 18
	from, to := g.Levels[0], g.Levels[0]
	for i, l := range g.Levels[1:] {
		if l.Signal-g.Levels[i].Signal > to.Signal-from.Signal {
			from, to = g.Levels[i], l
		}
	}
	gap, report := to.Signal-from.Signal, f.warn
	if gap > hugeGap {
		report = f.fail
	}
	limitsResponse := g.Specs.ContrastErrorPct != nil
	limitsCurve := limitsResponse || g.Specs.DeltaL != nil
	tooFew := limitsResponse && len(g.Levels) < responseLevels
	if tooFew || limitsCurve && gap > wideGap {
		report("few-levels", "Nothing was measured between levels %s and %s, so the limit is not shown to be met there. Measure 18 even levels, or more.", show.Number(from.Grey), show.Number(to.Grey))
	}
	return f
}

// judgeRamp warns of what is odd in a measurement.
func judgeRamp(g *panel.Grade, r panel.Ramp) (f findings) {
	f = append(inputWarnings(r.Warnings), judgeMeterBlack(r)...)
	last := g.Levels[len(g.Levels)-1]
	if g.WhiteEstimated {
		f.warn("no-white", "The ramp has no white: it ends at level %s of %s, so white is taken from the tone curve. Measure it too.", show.Number(last.Grey), show.Number(r.Top))
	}
	return append(f, judgeGreyOrder(g)...)
}

// judgeLearnt has the doubts that stay with a panel that was learnt from ramps.
func judgeLearnt(r *Result, l *panel.Learnt) (f findings) {
	if l == nil {
		return nil
	}
	pic := r.Picture
	report := f.warn
	if r.Regulator != nil {
		report = f.fail
	}
	f = append(judgeUnconfirmed(r), judgeEnds(l)...)
	if l.InDoubt {
		report("polarity-guess", "The panel was taken as normally %s, but its ramp does not confirm that, and a wrong guess makes the gamma curve worse. Tune the measured design again, and give {normally}.",
			normally(pic.BlackV > pic.WhiteV))
	}
	const roundingV = 0.02
	leastV, mostV := math.Inf(1), math.Inf(-1)
	for _, r := range l.Measurements() {
		cellV, _ := halves(r.OutputsV, false)
		for _, v := range cellV {
			leastV, mostV = min(leastV, v), max(mostV, v)
		}
	}
	for _, p := range []panel.Pair{pic.Pairs[0], pic.Pairs[len(pic.Pairs)-1]} {
		if v := (p.PositiveV - p.NegativeV) / 2; v < leastV-roundingV || v > mostV+roundingV {
			f.warn("extrapolated", "The cell gets %.3f V at grey level %d, but was measured from %.3f to %.3f V only, so the luminance there is an estimate. Measure this design, and tune again.",
				v, p.Grey, leastV, mostV)
		}
	}
	return f
}
