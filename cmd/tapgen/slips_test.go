package main

import (
	"bytes"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// slipCommands gives the command for each kind of file in testdata/slips, by the start of its name.
var slipCommands = map[string]string{
	"targets": "solve FILE", "big": "solve FILE", "taps": "check FILE --vreg 14.4", "form": "check FILE",
	"codes":  "check FILE --part buf20800 --refh 16 --refl 0.2 --vdd 17",
	"el5625": "check FILE --part el5625 --refl 0 --refh 15",
	"driver": "curve --vt examples/panel-vt.csv --driver FILE --center 7.2",
	"vt":     "curve --vt FILE --driver examples/panel-driver.csv --center 7.2",
}

const (
	tenTargets = `V1,14.2,.*V2,12.35,.*V3,11.1,.*V4,9.2,.*V5,7.85,.*V6,6.9,.*V7,5.42,.*V8,3.8,.*V9,2.15,.*V10,0.3,`
	asCSV      = " --format csv"
)

// The pattern is looked for in standard output, then standard error. Flags are added to the usual
// command, unless they start with a command of their own.
var slips = []struct {
	file, flags string
	status      int
	want        string
}{
	{"targets-decimal-commas.csv", "", 2, `csv:2: "14,4" looks like one number`},
	{"targets-decimal-commas-note.csv", "", 2, `csv:2: "14,2" looks like one number`},
	{"targets-two-halves.csv", "--strict" + asCSV, 0, tenTargets},
	{"targets-own-label-empty.csv", "", 2, `csv:3: mid pos has no voltage`},
	{"targets-last-row-shifted.csv", "", 2, `csv:11: `},
	{"targets-old-and-new.csv", "--strict" + asCSV, 1, `warning: Both "Voltage" and "New voltage"`},
	{"targets-old-and-new.csv", "--strict --columns voltage=3" + asCSV, 0, tenTargets},
	{"targets-hidden-column.xlsx", "--strict" + asCSV, 1, tenTargets + `.*warning: The column of "Voltage" .* is hidden.*"Final"`},
	{"targets-struck-row.xlsx", "--strict" + asCSV, 1, `V10,0.3,[^\n]*\n[^V]*warning: "V11 0.25" on line 12 is struck out`},
	{"targets-superscript.xlsx", "", 2, `:5: V4 has voltage "9.2⁵".*cell B5`},
	{"targets-true.xlsx", "", 2, `:11: V10 has voltage "TRUE"`},
	{"targets-grey-column.csv", "", 2, `csv:1: no column contains the voltage: "Gray" names something else`},
	{"targets-share-of-avdd.csv", "--vdd 16 --strict" + asCSV, 0, tenTargets},
	{"targets-share-of-avdd.csv", "", 2, `csv:2: .*give --vdd`},
	{"targets-merged-tolerance.xlsx", asCSV, 1, `V1,14.2,20,5,.*V10,0.3,20,5,`},
	{"targets-merged-unit.xlsx", "--strict" + asCSV, 0, tenTargets},
	{"targets-brackets.csv", "--strict --format json", 0, `"target_v": 14.2,.*"target_v": 0.3,.*provisional`},
	{"targets-lsl-usl.csv", asCSV, 0, `V1,14.2,,100,.*V10,0.3,,100,`},
	{"taps-swapped-and-starred.csv", "", 2, `csv:13: "VOUT7\*" is no pin name`},
	{"taps-upside-down-and-typo.csv", "", 2, `csv:8: "V0UT7" is no pin name`},
	{"taps-vreg-title.csv", "", 2, `csv:1: VREG is 15.00 V here, but --vreg is 14.40 V`},
	{"taps-vreg-title.csv", "check FILE --strict", 0, `VREG +15.00 V`},
	{"taps-vreg-row.csv", "", 2, `csv:2: VREG is 15.00 V here`},
	{"taps-vreg-row.csv", "check FILE --strict", 0, `VREG +15.00 V`},
	{"taps-other-voltages.csv", "--strict" + asCSV, 1, `warning: VOUT\d+ has .* on line \d+, but .* of 18 voltages disagree`},
	{"taps-other-voltages.csv", "check FILE --strict", 0, `VREG +15.00 V`},
	{"el5625-hex-header.csv", asCSV, 0, `,OUTA,1936,.*,OUTR,100,`},
	{"codes-numbers-with-gaps.csv", asCSV, 0, `,OUT4,840,.*,OUT10,430,`},
	{"codes-20-registers.csv", asCSV, 0, `,OUT18,10,.*,VCOM1,391,.*,VCOM2,381,`},
	{"codes-two-vcoms.csv", "codes FILE --part buf20800 --refh 16 --refl 0.2 --vdd 17" + asCSV, 0, `,VCOM1,391,.*,VCOM2,381,`},
	{"codes-unused-at-zero.csv", asCSV, 1, `wired to OUT3, OUT11, write unused after the code, as in "OUT3,0,unused"`},
	{"codes-c-array.txt", asCSV, 1, `OUT1,960,.*OUT2,840,.*OUT3,700,.*OUT4,520,.*OUT5,430,.*OUT6,260,.*OUT7,120,.*OUT8,10,`},
	{"driver-hex-rows-dropped.csv", "--strict", 0, `V0 +0 .*V1 +16 .*V2 +64 .*V3 +128 .*V4 +176 .*V5 +224 .*V6 +255 `},
	{"driver-hex-marked.csv", "--strict", 0, `V0 +0 .*V1 +16 .*V2 +32 .*V3 +48 .*V4 +63 `},
	{"driver-typo-row-dropped.csv", "", 2, `csv:8: grey level "25S"`},
	{"driver-unit-column.csv", "--drivers 4 --strict" + asCSV, 0, `\nV1,[\d.]+,2\.21`},
	{"driver-pin-names.csv", "--strict", 0, `Driver's pin.*\n +V1 +V4 +63 `},
	{"vt-vpp-header.csv", "--center 11", 2, `csv:2: .*the wave's shape is not known; give V rms`},
	{"vt-grey-taken-as-volts.csv", "", 2, `csv:1: no column contains the voltage: "Grey level" names something else`},
	{"vt-hint-wrong-role.csv", "", 2, `--columns transmittance=2`},
	{"vt-branch-by-flags.csv", "--v-black 4.5 --v-white 6.5 --strict" + asCSV, 0, `V1,13.7000\n.*V18,0.7000\n`},
	{"vt-zh-headers.csv", "--strict", 0, `ΔL\* +1.64.*normally white, with black at 5.00 V`},
	{"vt-across-wrapped.csv", "--strict", 0, `ΔL\* +1.64.*normally white, with black at 5.00 V`},
	{"form-other-package.xlsx", asCSV, 1, `158\.7 °C.*Cell B\d+ of the form gives the (package|ordering code)`},
	{"form-other-part.xlsx", asCSV, 1, `Cell [AB]\d+ of the form gives the (part|ordering code)`},
	{"form-voltage-overtyped.xlsx", asCSV, 1, `Cell C\d+ of the form gives the voltage of VOUT`},
	{"form-no-fingerprint.xlsx", asCSV, 0, `warning: .*[fF]ingerprint`},
	{"big-wide.xlsx", "", 2, `more than 200,000 cells`},
	{"big-styled-formula.xlsx", asCSV, 0, `V2,9,`},
}

func TestSlips(t *testing.T) {
	t.Chdir(root)
	var tried []string
	for _, c := range slips {
		kind, _, _ := strings.Cut(c.file, "-")
		command := c.flags
		if !strings.Contains(command, "FILE") {
			command = slipCommands[kind] + " " + command
		}
		var stdout, stderr bytes.Buffer
		status := run(strings.Fields(strings.Replace(command, "FILE", "testdata/slips/"+c.file, 1)+" --ascii=false"), &stdout, &stderr)
		if said := stdout.String() + stderr.String(); status != c.status || !regexp.MustCompile("(?s)"+c.want).MatchString(said) {
			t.Errorf("%s: %s: exit status %d, want %d and %s\n%s", c.file, command, status, c.status, c.want, said)
		}
		tried = append(tried, c.file)
	}
	for _, f := range must(os.ReadDir(data("slips"))) {
		if !slices.Contains(tried, f.Name()) {
			t.Errorf("%s is not tried", f.Name())
		}
	}
}
