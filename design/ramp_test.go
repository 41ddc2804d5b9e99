package design_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/panel"
)

// firstDesign returns the design that a rig starts with.
func (r *rig) firstDesign() *design.Result {
	return must(design.Solve(design.Options{Part: chip("el5625")}, tableOf(r.start()...)))
}

// measureVideo sends 16 to 235, and notes the levels in per cent.
func (r *rig) measureVideo(volts []float64) panel.Ramp {
	ramp := panel.Ramp{Name: "ramp", Top: 100, InNits: true}
	for i := range 33 {
		percent := float64(i) * 100 / 32
		light := r.at(volts, 16+int(math.Round(percent*2.19))) * (1 + 0.003*r.rng.NormFloat64())
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: percent, Light: light})
	}
	return ramp
}

func TestVideoLevelsAreLearntWhereThePanelGotThem(t *testing.T) {
	t.Parallel()
	var told, untold []float64
	for seed := range panelCount() {
		rig := newRig(seed, 0)
		first := rig.firstDesign()
		trial := design.Trial{Design: first, Ramp: rig.measureVideo(outputsOf(first))}
		trial.NormallyWhite = new(rig.blackV > rig.whiteV)
		if r, err := design.Tune(tuneOptions(), trial); err == nil {
			untold = append(untold, rig.deltaL(outputsOf(r))-rig.best())
		}
		trial.Ramp.Sent = &panel.SentLevels{Black: 16, White: 235, Top: 255}
		r := must(design.Tune(tuneOptions(), trial))
		told = append(told, rig.deltaL(outputsOf(r))-rig.best())
		if !strings.Contains(findingCodes(r), "w:ends-unmeasured") {
			t.Errorf("panel %d: findings %s", seed, findingCodes(r))
		}
		if black := r.Picture.Levels[0].Light; black <= 0 {
			t.Errorf("panel %d: black is %g of white", seed, black)
		}
		whole := design.Trial{Design: r, Was: r.Panel, Ramp: rig.measure(outputsOf(r))}
		r = must(design.Tune(tuneOptions(), whole))
		gap := rig.deltaL(outputsOf(r)) - rig.best()
		if gap > 0.4 || strings.Contains(findingCodes(r), "ends-unmeasured") {
			t.Errorf("panel %d, after a whole ramp: %.2f from the best, findings %s", seed, gap, findingCodes(r))
		}
	}
	t.Logf("told: mean %.2f, worst %.2f; not told: mean %.2f",
		stat.Mean(told, nil), slices.Max(told), stat.Mean(untold, nil))
	if stat.Mean(told, nil) > stat.Mean(untold, nil)/2 {
		t.Errorf("told: %.2f; not told: %.2f", told, untold)
	}
}

func TestALongRampIsPooled(t *testing.T) {
	t.Parallel()
	rig := newRig(0, 0)
	first := rig.firstDesign()
	ramp := panel.Ramp{Name: "ramp", Top: 255}
	for i := range 256 * 40 {
		light := rig.at(outputsOf(first), i%256) * (1 + 0.003*rig.rng.NormFloat64())
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: float64(i % 256), Light: light})
	}
	r := must(design.Tune(tuneOptions(), design.Trial{Design: first, Ramp: ramp}))
	gap, kept := rig.deltaL(outputsOf(r))-rig.best(), len(r.Panel.Learnt.Rounds[0].Readings)
	if gap > 0.2 || kept != 256 {
		t.Errorf("%.2f from the best, with %d readings kept", gap, kept)
	}
	_, err := design.Tune(tuneOptions(), design.Trial{Design: r, Was: r.Panel, Ramp: ramp})
	if err == nil || !strings.Contains(err.Error(), "readings of round 1 again") {
		t.Errorf("the same ramp again: %v", err)
	}
}

func TestReadingsThatDisagreeStopTheDesignThatTheyAreSavedWith(t *testing.T) {
	rig := newRig(0, 0)
	volts := outputsOf(rig.firstDesign())
	ramp := rig.measure(volts)
	for _, reading := range ramp.Readings {
		ramp.Readings = append(ramp.Readings, panel.Reading{Level: reading.Level, Light: reading.Light / 2})
	}
	m := design.Measurement{Round: panel.Round{OutputsV: volts, Ramp: ramp}, Specs: design.Specs{DeltaL: new(50.0)}}
	o := design.Options{Part: chip("el5625"), History: &design.History{Measurement: &m}}
	r := must(design.Solve(o, tableOf(volts...)))
	if r.Holds || !strings.Contains(findingCodes(r), "readings-disagree") {
		t.Errorf("holds: %v, findings %s", r.Holds, findingCodes(r))
	}
}
