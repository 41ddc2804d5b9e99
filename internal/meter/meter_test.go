package meter

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tapgen/tapgen/internal/meter/metertest"
	"github.com/tapgen/tapgen/panel"
)

func quick(t *testing.T, command string) *Meter {
	t.Helper()
	m, err := New(command)
	if err != nil {
		t.Fatal(err)
	}
	m.Settle = 0
	return m
}

func TestSplit(t *testing.T) {
	for command, want := range map[string][]string{
		`spotread  -e -x`:                        {"spotread", "-e", "-x"},
		`C:\Argyll\bin\spotread.exe \\.\COM3`:    {`C:\Argyll\bin\spotread.exe`, `\\.\COM3`},
		`"C:\Program Files\m.exe" "C:\logs\" ''`: {`C:\Program Files\m.exe`, `C:\logs\`, ""},
		`sh -c 'echo "$X"; ls' -port="a b"`:      {"sh", "-c", `echo "$X"; ls`, "-port=a b"},
		`m $HOME * | x`:                          {"m", "$HOME", "*", "|", "x"},
		`m "open`:                                nil,
		` `:                                      nil,
		`"" x`:                                   nil,
	} {
		if got, err := split(command); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%s: %q, %v", command, got, err)
		}
	}
}

func TestQuotedWordsComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.StringMatching(`[a-c \\'$;*é]{1,6}`), 1, 5).Draw(t, "words")
		if got, err := split(`"` + strings.Join(words, `" "`) + `"`); err != nil || !slices.Equal(got, words) {
			t.Fatalf("%q, %v", got, err)
		}
	})
}

func TestReadingInOutput(t *testing.T) {
	const result = " Result is XYZ: 95.1 100.25 108.9, Yxy: 100.25 0.3127 0.3290\n"
	printed := func(text string) (reading, error) {
		var o output
		o.Write([]byte(text))
		return o.reading()
	}
	for text, want := range map[string]reading{
		"12.5\n":                         {12.5, false},
		"\ufeff+1.25E+01\r\n\r\n":        {12.5, false},
		"showing level 128\n12.5 cd/m2":  {12.5, true},
		"-0.002":                         {-0.002, false},
		"Place it\n3\n" + result + "Bye": {100.25, true},
		" Result is XYZ: 1.0 2.0 3.0, D50 Lab: 15.5 -20.1 -11.0": {2, true},
	} {
		if got, err := printed(text); got != want || err != nil {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{
		"", "Calibration complete\n", "NaN", "inf", "12,5", "1,250", "12.5 V", "12.5 fL", "9.9e37", "128\n12.5",
		"128\nno meter found", "12.5 0.31 0.33", "128 250", result + result, " Result is XYZ: 1 nan 3,",
		strings.Repeat(" ", mostOutput) + "5",
	} {
		if got, err := printed(text); err == nil {
			t.Errorf("%.40q was read as %v", text, got)
		}
	}
}

func TestPatchesSpanTheScale(t *testing.T) {
	counts := map[Scale]int{
		{0, 255}: 33, {0, 1023}: 33, {16, 235}: 33, {0, 100}: 33, {0, 1}: 33, {0, 31}: 32, {1, 11}: 11,
	}
	for s, count := range counts {
		levels := s.Patches(nil)
		if len(levels) != count || !slices.IsSorted(levels) {
			t.Errorf("%v: %v", s, levels)
		}
		if (Scale{levels[0], levels[len(levels)-1]}) != s {
			t.Errorf("%v: %v", s, levels)
		}
	}
}

func TestRampShowsEachPatchAndThenReadsIt(t *testing.T) {
	truth := metertest.Prototype()
	bench := metertest.New(t, metertest.Setup{Panel: truth, Spotread: true})
	shown, told := 0, 0
	ramp, err := quick(t, bench.Command()).Ramp(t.Context(), EightBits, nil, Hooks{
		Show: func(context.Context, float64) error {
			if len(bench.Levels()) != shown {
				t.Errorf("patch %d is shown after %d readings", shown, len(bench.Levels()))
			}
			shown++
			return nil
		},
		Progress: func(done, _ int, _ panel.Reading) { told = done },
	})
	if err != nil || ramp.Warnings() != nil {
		t.Fatal(err, ramp.Warnings())
	}
	if !ramp.Complete || !ramp.InNits || told != 36 {
		t.Errorf("%+v after %d readings", ramp, told)
	}
	for _, r := range ramp.Readings {
		if math.Abs(r.Light-truth.Luminance(r.Level)) > 1e-6 {
			t.Errorf("%v, want %g", r, truth.Luminance(r.Level))
		}
	}
}

func TestFaultNamesThePatchAndKeepsTheReadings(t *testing.T) {
	faults := map[string]metertest.Setup{"the meter is unplugged": {FailsAt: 3}, "no luminance": {SilentAt: 3}}
	for want, s := range faults {
		s.Panel = metertest.Prototype()
		ramp, err := quick(t, metertest.New(t, s).Command()).Ramp(t.Context(), EightBits, nil, Hooks{})
		fault, ok := errors.AsType[*Fault](err)
		if !ok || fault.Level != 247 || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q at level 247", err, want)
		}
		if ramp.Complete || len(ramp.Readings) != 2 {
			t.Errorf("%+v", ramp)
		}
	}
}

func TestCalibrationStopsTheRampAtOnce(t *testing.T) {
	bench := metertest.New(t, metertest.Setup{Panel: metertest.Prototype(), ExpiresAt: 3})
	m := quick(t, bench.Command())
	m.Timeout = time.Hour
	ramp, err := m.Ramp(t.Context(), EightBits, nil, Hooks{})
	if err == nil || !strings.Contains(err.Error(), "Cap the meter and calibrate") {
		t.Errorf("the error is %v", err)
	}
	if len(ramp.Readings) != 2 || len(bench.Levels()) != 3 {
		t.Errorf("%d readings from %d runs", len(ramp.Readings), len(bench.Levels()))
	}
}

func TestCalibrationIsSeenAcrossWrites(t *testing.T) {
	for text, want := range map[string]bool{
		"Spot read needs a calibration before continuing":         true,
		"Spot read failed because instruments needs calibration.": true,
		"Needs calibration":    true,
		"Calibration complete": false,
	} {
		stopped := false
		o := output{stop: func() { stopped = true }}
		for _, b := range []byte(text) {
			o.Write([]byte{b})
		}
		if stopped != want {
			t.Errorf("%q: stopped is %t", text, stopped)
		}
	}
}

func TestTimeLimitQuotesTheCause(t *testing.T) {
	m := quick(t, metertest.New(t, metertest.Setup{Panel: metertest.Prototype(), MisreadsAt: 1}).Command())
	m.Timeout = 2 * time.Second
	_, err := m.Read(t.Context(), 255)
	const want = `. It printed "Spot read failed due to the sensor being in the wrong position"`
	if err == nil || !strings.Contains(err.Error(), "time limit") || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("the error is %v", err)
	}
}

func TestPatchesHaveThePins(t *testing.T) {
	sixBits, eightBits := []int{0, 1, 16, 47, 62, 63}, []int{0, 1, 31, 254, 255}
	for _, c := range []struct {
		scale Scale
		pins  []int
		added []float64
	}{
		{EightBits, eightBits, []float64{1, 31, 254}},
		{EightBits, sixBits, []float64{4, 65, 190, 251}}, // their upper six bits are the pins' levels
		{Scale{0, 63}, sixBits, []float64{1, 62}},
		{Scale{0, 1023}, eightBits, []float64{4, 124, 1019}},
		{Scale{16, 235}, eightBits, []float64{31}},
		{Scale{0, 1}, eightBits, []float64{0.003922, 0.121569, 0.996078}},
	} {
		got, even := c.scale.Patches(c.pins), c.scale.Patches(nil)
		added := slices.DeleteFunc(slices.Clone(got), func(level float64) bool { return slices.Contains(even, level) })
		hasBothOfOneCode := slices.Contains(got, 64) && slices.Contains(got, 65)
		if !slices.Equal(added, c.added) || len(got) < len(even) || hasBothOfOneCode {
			t.Errorf("%v with the pins %v: %v", c.scale, c.pins, got)
		}
	}
}

func TestDriftIsToldFromNoise(t *testing.T) {
	const ramps = 1000
	truth, random := metertest.Prototype(), rand.New(rand.NewPCG(1, 2))
	order := EightBits.Order(truth.Greys)
	for _, c := range []struct {
		noisePct, whitePct, greyPct float64
		least, most                 int // of the ramps that get a warning
	}{
		{0.3, 0, 0, 0, 0}, {0.6, 0, 0, 0, 40},
		{0.3, 0.9, 12, ramps, ramps}, {1, 0.9, 12, ramps, ramps}, // the greys move by 3 L*
		{0.3, 3, 3, 950, ramps}, {1, 8, 8, 950, ramps},
	} {
		warned := 0
		for range ramps {
			ramp := Ramp{Scale: EightBits, Complete: true}
			for i, level := range order {
				pct := c.whitePct + (c.greyPct-c.whitePct)*4*level/255*(1-level/255)
				gain := 1 + pct/100*float64(i)/float64(len(order)-1)
				light := truth.Luminance(level) * gain * (1 + random.NormFloat64()*c.noisePct/100)
				ramp.Readings = append(ramp.Readings, panel.Reading{Level: level, Light: light})
			}
			if ramp.Warnings() != nil {
				warned++
			}
		}
		t.Logf("%+v: %d", c, warned)
		if warned < c.least || warned > c.most {
			t.Errorf("%+v: %d ramps got a warning", c, warned)
		}
	}
}
