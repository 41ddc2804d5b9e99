package main

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/meter/metertest"
	"github.com/tapgen/tapgen/panel"
)

func exampleFile(name string) string { return filepath.Join(root, "examples", name) }

// measured takes ramp.csv in a new folder, and returns what was said.
func measured(t *testing.T, s metertest.Setup, status int, flags ...string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	s.Panel = metertest.Prototype()
	var stdout, stderr bytes.Buffer
	args := []string{"measure", "--meter", metertest.New(t, s).Command(), "--settle", "0", "-o", "ramp.csv"}
	if got := run(append(args, flags...), &stdout, &stderr); got != status {
		t.Fatalf("exit status %d, want %d\n%s", got, status, &stderr)
	}
	return stderr.String()
}

func graded(t *testing.T, args ...string) (g design.Graded) {
	t.Helper()
	must(0, json.Unmarshal([]byte(tapgen(t, 0, slices.Concat([]string{"grade", "--format", "json"}, args)...)), &g))
	return g
}

func tunedPrototype(t *testing.T, ramp string) design.Result {
	t.Helper()
	driver := exampleFile("panel-driver.csv")
	return result(t, "tune", exampleFile("prototype.csv"), "--driver", driver, "--normally", "black", "--measured", ramp)
}

func TestMeasuredRampChainsWithNoFlags(t *testing.T) {
	truth := metertest.Prototype()
	tops := map[string]float64{"255": 255, "1024": 1023, "31": 31, "100": 100, "1": 1, "0-20": 20}
	for _, levels := range testtool.Sample(slices.Sorted(maps.Keys(tops)), 6, 3) {
		said := measured(t, metertest.Setup{Top: tops[levels], NoisePct: 0.3}, 0, "--levels", levels)
		g := graded(t, "ramp.csv")
		if strings.Contains(said, "warning") || len(g.Findings) > 0 {
			t.Errorf("%s: %s%v", levels, said, g.Findings)
		}
		for _, l := range g.Levels {
			if want := truth.Luminance(l.Signal * 255); math.Abs(l.Light/want-1) > 0.015 {
				t.Errorf("%s: level %g has %g, want %g", levels, l.Grey, l.Light, want)
			}
		}
		for _, f := range tunedPrototype(t, "ramp.csv").Findings {
			if f.Code == "input" || f.Code == "stray-reading" {
				t.Errorf("%s: %v", levels, f)
			}
		}
	}
}

func TestMeasuredVideoLevelsStayThose(t *testing.T) {
	testtool.OnlyInFull(t)
	measured(t, metertest.Setup{}, 0, "--levels", "16-235")
	sent := tunedPrototype(t, "ramp.csv").Panel.Learnt.Rounds[0].Sent
	if sent == nil || sent.Black != 16 || sent.White != 235 {
		t.Errorf("the panel is taken to have got %+v", sent)
	}
}

func TestDoubtsOfTheMeterReachGradeAndTune(t *testing.T) {
	for want, s := range map[string]metertest.Setup{
		"White drifted by +3.5 %":                    {DriftPct: 0.1},
		"Grey level 128 drifted by +2.7 L*":          {GreyDriftPct: 0.3},
		"up to level 8, the readings show no light.": {StoredBlack: metertest.Prototype().Luminance(8)},
	} {
		said := measured(t, s, 0)
		warns := func(f design.Finding) bool { return strings.Contains(f.Message, want) }
		if !strings.Contains(said, want) || strings.Count(said, "warning") != 1 {
			t.Errorf("measure said %s", said)
		}
		if found := graded(t, "ramp.csv").Findings; len(found) == 0 || !warns(found[0]) {
			t.Errorf("grade found %v", found)
		}
		if found := tunedPrototype(t, "ramp.csv").Findings; !slices.ContainsFunc(found, warns) {
			t.Errorf("tune found %v", found)
		}
	}
}

func TestLitPatchAsBlackIsNotTuned(t *testing.T) {
	const want = "up to level 64, the readings show no light. The meter may have stored a lit patch as black"
	said := measured(t, metertest.Setup{StoredBlack: metertest.Prototype().Luminance(64)}, 0)
	if found := graded(t, "ramp.csv").Findings; !strings.Contains(said, want) || found[0].Code != "meter-black" {
		t.Errorf("measure said %s, and grade found %v", said, found)
	}
	var stdout, stderr bytes.Buffer
	args := []string{"tune", exampleFile("prototype.csv"), "--driver", exampleFile("panel-driver.csv"), "--measured", "ramp.csv"}
	if status := run(args, &stdout, &stderr); status != 2 || !strings.Contains(stderr.String(), want) {
		t.Errorf("tune ended with %d: %s", status, &stderr)
	}
}

func TestMeasureReadsThePinsOfADriverOrADesign(t *testing.T) {
	driver, saved := exampleFile("panel-driver.csv"), filepath.Join(t.TempDir(), "next.json")
	tapgen(t, 0, "tune", exampleFile("prototype.csv"), "--driver", driver, "--measured", exampleFile("ramp-1.csv"),
		"--part", "buf20800", "-o", saved)
	for _, flags := range [][]string{{"--driver", driver}, {saved}} {
		if said := measured(t, metertest.Setup{}, 0, flags...); said != "tapgen: wrote ramp.csv\n" {
			t.Errorf("%v: measure said %s", flags, said)
		}
		g := graded(t, "ramp.csv")
		for _, pin := range metertest.Prototype().Greys {
			if !slices.ContainsFunc(g.Levels, func(l panel.GradedLevel) bool { return l.Grey == float64(pin) }) {
				t.Errorf("%v: level %d was not read", flags, pin)
			}
		}
		if len(g.Levels) != 33 || len(g.Findings) > 0 {
			t.Errorf("%v: %d levels, %v", flags, len(g.Levels), g.Findings)
		}
	}
}

// The last white is missing, so only the file's first line tells.
func TestRampThatWasBrokenOffIsRefused(t *testing.T) {
	testtool.OnlyInFull(t)
	said := measured(t, metertest.Setup{FailsAt: 36}, 3)
	if !strings.Contains(said, "level 255") || !strings.Contains(said, "35 of 36") {
		t.Errorf("measure said %s", said)
	}
	if files := must(filepath.Glob("*")); !slices.Equal(files, []string{"ramp.partial.csv"}) {
		t.Errorf("it left %v", files)
	}
	tapgen(t, 2, "grade", "ramp.partial.csv")
}

// ArgyllCMS reads the list, and answers as a display with its sRGB profile would.
func TestArgyllReadsThePatches(t *testing.T) {
	const profile = "/usr/share/color/argyll/ref/sRGB.icm"
	if _, err := os.Stat(profile); err != nil {
		testtool.Missing(t, "ArgyllCMS's sRGB.icm")
	}
	t.Chdir(t.TempDir())
	tapgen(t, 0, "measure", "--driver", exampleFile("panel-driver.csv"), "-o", "patches.ti1")
	testtool.Run(t, ".", "fakeread", profile, "patches")
	g := graded(t, "patches.ti3", "--gamma", "srgb")
	if len(g.Levels) != 33 || g.MaxDeltaL > 0.05 || len(g.Findings) > 0 {
		t.Errorf("%d levels, ΔL* %g, %v", len(g.Levels), g.MaxDeltaL, g.Findings)
	}
	for _, l := range g.Levels {
		if code := l.Signal * 255; math.Abs(code-math.Round(code)) > 0.001 {
			t.Errorf("%g %% is no 8-bit code", l.Grey)
		}
	}
	if r := tunedPrototype(t, "patches.ti3"); r.Tune.ExpectedDeltaL >= r.Tune.MeasuredDeltaL {
		t.Errorf("%+v", r.Tune)
	}
}
