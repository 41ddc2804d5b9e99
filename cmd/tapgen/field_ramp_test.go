package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	baseRamp   = `ΔL\* 3.65 .*Fitted gamma 2.40, .*Contrast 1000:1`
	idealRamp  = `Fitted gamma 2.20, .*Contrast 1000:1`
	tuneOnRamp = "tune examples/prototype.csv --driver examples/panel-driver.csv --part el5625 --refl 0 --refh 14 " +
		"--measured FILE"
)

// onRamp runs grade with the flags, unless they are a command of their own. It returns standard
// output and then standard error, with single spaces between all words.
func onRamp(path, flags string) (status int, said string) {
	if !strings.Contains(flags, "FILE") {
		flags = "grade FILE " + flags
	}
	args := append(strings.Fields(flags), "--ascii=false")
	args[slices.Index(args, "FILE")] = path
	var stdout, stderr bytes.Buffer
	status = run(args, &stdout, &stderr)
	return status, strings.Join(strings.Fields(stdout.String()+stderr.String()), " ")
}

func expectOfRamp(t *testing.T, path, flags string, wantStatus int, want string) string {
	t.Helper()
	status, said := onRamp(path, flags)
	if status != wantStatus || !regexp.MustCompile(want).MatchString(said) {
		t.Errorf("%s %s: exit status %d, want %d and %s\n%s", filepath.Base(path), flags, status, wantStatus, want, said)
	}
	return said
}

func rampFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "ramp.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func fieldText(name string) string { return string(must(os.ReadFile(data("field/" + name)))) }

const rampHeader = "level,luminance\n"

var nineLevels = []float64{0, 32, 64, 96, 128, 160, 192, 224, 255}

// rampRows has a contrast of 1000:1 between black's level and white's.
func rampRows(levels []float64, black, white, gamma float64) string {
	var rows strings.Builder
	for _, level := range levels {
		fmt.Fprintf(&rows, "%g,%.4f\n", level, 0.25+249.75*math.Pow(max(level-black, 0)/(white-black), gamma))
	}
	return rows.String()
}

func evenLevels(from, to float64, steps int) (levels []float64) {
	for i := range steps + 1 {
		levels = append(levels, math.Round(from+(to-from)*float64(i)/float64(steps)))
	}
	return levels
}

func TestFieldRamps(t *testing.T) {
	t.Chdir(root)
	const video = "ramp-video-levels.GrayScaleSheet.csv"
	for _, c := range []struct {
		file, flags string
		status      int
		want        string
	}{
		{"ramp-two-sweeps.csv", "--spec-dl 1", 1, `^NO VERDICT.*readings-disagree.*--sheet 1 to 2`},
		{"ramp-two-sweeps.csv", "--spec-dl 1 --format json", 1, `"holds": false`},
		{"ramp-two-sweeps.csv", "", 0, `The file has 2 sweeps`},
		{"ramp-two-sweeps.csv", "--spec-dl 1 --sheet 1", 0, `^HOLDS.*ΔL\* 0.00 `},
		{"ramp-two-sweeps.csv", "--spec-dl 1 --sheet 2", 1, `^FAILS.*ΔL\* 8.43 `},
		{"ramp-two-sweeps.csv", "--sheet 3", 2, `the file has 2 sweeps`},
		{"ramp-two-sweeps.csv", tuneOnRamp, 2, `more than noise.*--sheet and one of its 2 sweeps`},
		{"ramp-gamma-fit.csv", "--sheet Gamma", 2, `the file has 1 sweep;`},
		{video, "--strict", 0, `Assumed: 0 to 100 % is the panel's whole range.*--levels 16-235`},
		{video, tuneOnRamp, 0, `Assumed 0 to 100 % .*steps of 1/219.*--levels 16-235`},
		{video, tuneOnRamp + " --levels 16-235", 0, `grey levels 16 to 235 of 255 only.*own black and white`},
		{"ramp-same-code.ti3", "--strict", 0, `reversed levels: 0.*--levels 16-235`},
		{"ramp-one-wild.csv", "--strict", 1, `Level 128 is a stray reading`},
		{"ramp-hex-colours.txt", "--strict", 0, baseRamp + `.*250 cd/m².*3 of the 12 patches`},
		{"ramp-hex-colours-counted.txt", "--strict", 0, baseRamp},
		{"ramp-in-report.html", "--strict", 0, idealRamp},
		{"ramp-in-profile.icm", "--strict", 0, idealRamp},
		{"ramp-minus-one-to-one.csv", "--strict", 0, baseRamp},
		{"ramp-five-bits.csv", "--strict --levels 31", 0, `Fitted gamma 2.40, .*Contrast 1000:1`},
		{"ramp-row-comment.ti3", "--strict", 0, `of 33 measured levels`},
		{"ramp-negative-black.ti3", "", 0, `of 33 measured levels.*line 17 is below zero, and was taken as noise`},
		{"ramp-counted-from-one.csv", "", 0, baseRamp + `.*count from 1.*--levels 1-256`},
		{"ramp-counted-from-one.csv", "--strict --levels 1-256", 0, baseRamp},
		{"ramp-counted-from-one.csv", "--levels 256", 0, baseRamp},
		{"ramp-no-greys.ti3", "", 2, `5 of its 7 patches are colours`},
		{"ramp-gamma-fit.csv", "--strict", 0, `Fitted gamma 2.13,`},
	} {
		expectOfRamp(t, "testdata/field/"+c.file, c.flags, c.status, c.want)
	}
}

func TestEachSweepOfALogCanBeChosen(t *testing.T) {
	falling := slices.Clone(nineLevels)
	slices.Reverse(falling)
	first, second := rampRows(nineLevels, 0, 255, 2.2), rampRows(nineLevels, 0, 255, 2.4)
	ti3 := fieldText("ramp-row-comment.ti3")
	for name, text := range map[string]string{
		"rising":          rampHeader + first + second,
		"falling":         rampHeader + rampRows(falling, 0, 255, 2.2) + rampRows(falling, 0, 255, 2.4),
		"up, then down":   rampHeader + first + rampRows(falling[1:], 0, 255, 2.4),
		"header repeated": rampHeader + first + "\n" + rampHeader + second,
		"titled":          "Run 1\n" + rampHeader + first + "\nRun 2\n" + rampHeader + second,
	} {
		t.Run(name, func(t *testing.T) {
			path := rampFile(t, text)
			expectOfRamp(t, path, "--spec-dl 5", 1, `^NO VERDICT.*--sheet 1 to 2`)
			expectOfRamp(t, path, "--spec-dl 1 --strict --sheet 1", 0, idealRamp)
			expectOfRamp(t, path, "--spec-dl 1 --sheet 2", 1, `^FAILS.*`+baseRamp)
		})
	}
	twoTables := rampFile(t, ti3+fieldText("ramp-same-code.ti3"))
	expectOfRamp(t, twoTables, "", 0, `33 measured.*2 sweeps, and the first was used`)
	expectOfRamp(t, twoTables, "--strict --sheet 2", 0, idealRamp)
	alike := rampHeader + first + rampRows(nineLevels, 0, 255, 2.205)
	expectOfRamp(t, rampFile(t, alike), "--spec-dl 1 --strict", 0, `^HOLDS`)
	expectOfRamp(t, rampFile(t, rampHeader+first+"128,70\n"), "--spec-dl 9", 1, `^NO VERDICT.*line 11.*Delete the wrong`)
}

// rampBook writes each sheet's CSV text to its cells.
func rampBook(t *testing.T, sheets ...[2]string) string {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "ramp.xlsx")
	for _, sheet := range sheets {
		must(book.NewSheet(sheet[0]))
		for i, line := range strings.Split(sheet[1], "\n") {
			if err := book.SetSheetRow(sheet[0], fmt.Sprint("A", i+1), new(strings.Split(line, ","))); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestASheetsNameComesBeforeASweepsNumber(t *testing.T) {
	first, second := rampRows(nineLevels, 0, 255, 2.2), rampRows(nineLevels, 0, 255, 2.4)
	expectOfRamp(t, rampBook(t, [2]string{"Log", rampHeader + first + second}), "--sheet 2", 0, baseRamp)
	book := rampBook(t, [2]string{"Log", rampHeader + first + second}, [2]string{"2", rampHeader + first})
	expectOfRamp(t, book, "--sheet 2", 0, idealRamp)
	expectOfRamp(t, book, "--sheet Log", 0, `--sheet Log:1 to Log:2`)
	expectOfRamp(t, book, "--sheet Log:2", 0, baseRamp)
}

func TestTuneTakesTheSweepThatIsChosen(t *testing.T) {
	t.Chdir(root)
	first, second := string(must(os.ReadFile("examples/ramp-1.csv"))), string(must(os.ReadFile("examples/ramp-2.csv")))
	log := rampFile(t, second+first)
	expectOfRamp(t, log, tuneOnRamp, 2, `--sheet and one of its 2 sweeps`)
	const round = `Measured ΔL\* 10.76 in round 1.*Expected ΔL\* 1.07`
	expectOfRamp(t, log, tuneOnRamp+" --sheet 2", 0, round)
	book := rampBook(t, [2]string{"Volts", string(must(os.ReadFile("examples/prototype.csv")))})
	for _, sheet := range []string{"2", "Volts:2"} {
		expectOfRamp(t, log, strings.Replace(tuneOnRamp, "examples/prototype.csv", book, 1)+" --sheet "+sheet, 0, round)
	}
	// One wrong repeat is a stray reading, and the saved design still says so.
	saved := filepath.Join(t.TempDir(), "next.json")
	expectOfRamp(t, rampFile(t, first+"128,200\n"), tuneOnRamp+" -o "+saved, 0, `^HOLDS`)
	expectOfRamp(t, saved, "check FILE --full", 0, `Level 128 reads 200 on line`)
}

func TestVideoLevels(t *testing.T) {
	t.Chdir(root)
	codes := rampRows(evenLevels(16, 235, 8), 16, 235, 2.2)
	expectOfRamp(t, rampFile(t, rampHeader+codes), "--strict --levels 16-235", 0, `ΔL\* 0.00.*`+idealRamp)
	beyond := rampFile(t, rampHeader+"0,0.25\n"+codes+"255,260\n")
	expectOfRamp(t, beyond, "--levels 16-235", 0, idealRamp+`.*Skipped as below black or above white.*: 2 of`)
	expectOfRamp(t, beyond, "--levels 64-940", 0, `levels 0 to 255 were taken as scaled`)
	expectOfRamp(t, beyond, "--levels 235-16", 2, `black, then white`)

	// The same readings, with their levels in per cent, in codes or from 0 to 1, give the same design.
	const file = "testdata/field/ramp-video-levels.GrayScaleSheet.csv"
	rows := strings.Split(strings.ReplaceAll(fieldText(filepath.Base(file)), `"`, ""), "\n")
	lights := strings.Split(strings.TrimSpace(rows[3]), ";")[1:]
	fingerprint := regexp.MustCompile(`Fingerprint \S+`)
	want := fingerprint.FindString(expectOfRamp(t, file, tuneOnRamp+" --levels 16-235", 0, `Fingerprint`))
	for _, write := range []func(code float64) float64{
		func(code float64) float64 { return code },
		func(code float64) float64 { return (code - 16) / 219 },
	} {
		text := rampHeader
		for i, code := range evenLevels(16, 235, 32) {
			text += fmt.Sprintf("%g,%s\n", write(code), lights[i])
		}
		expectOfRamp(t, rampFile(t, text), tuneOnRamp+" --levels 16-235", 0, want)
	}
	said := expectOfRamp(t, file, tuneOnRamp+" --levels 0-255 --full", 0, `Expected ΔL\* 1.15`)
	if strings.Contains(said, "16-235") || strings.Contains(said, want) {
		t.Errorf("the whole range was given, but: %s", said)
	}
	saved := filepath.Join(t.TempDir(), "next.json")
	expectOfRamp(t, file, tuneOnRamp+" --levels 16-235 -o "+saved, 0, want)
	expectOfRamp(t, saved, "solve FILE --full", 0, `\[ends-unmeasured\]`)
}

func TestOnlyATrueReversalIsReported(t *testing.T) {
	every, nine := rampRows(evenLevels(0, 255, 255), 0, 255, 2.2), rampRows(nineLevels, 0, 255, 2.2)
	with := func(rows string, readings ...string) string {
		for _, reading := range readings {
			level, _, _ := strings.Cut(reading, ",")
			rows = regexp.MustCompile(`(?m)^`+level+`,.*$`).ReplaceAllString(rows, reading)
		}
		return rampFile(t, rampHeader+rows)
	}
	expectOfRamp(t, with(every, "1,0.262", "2,0.245", "250,236.8"), "--strict", 0, `reversed levels: 0`)
	expectOfRamp(t, with(every, "10,0.3"), "--strict", 1, `darker than the one before: 10\.`)
	expectOfRamp(t, with(every, "253,242", "254,240.5", "255,239"), "--strict", 1, `before: 254, 255\.`)
	expectOfRamp(t, with(nine, "160,55"), "--strict", 1, `darker than the one before: 160\.`)
	expectOfRamp(t, with(nine, "128,89.8", "160,55.1"), "--strict", 1, `darker than the one before: 160\.`)
	expectOfRamp(t, with(nine, "224,400"), "--strict", 1, `Level 224 is a stray reading`)
	sameCode := strings.Replace(fieldText("ramp-same-code.ti3"), "22.0190", "21.4", 1)
	expectOfRamp(t, rampFile(t, sameCode), "--strict", 0, `reversed levels: 0`)
}

func TestAHintOfLevelsWorksWhenItIsFollowed(t *testing.T) {
	hint := regexp.MustCompile(`give (--levels [\d-]+)$`)
	for _, c := range []struct{ black, highest, white float64 }{
		{0, 31, 31}, {0, 240, 255}, {0, 95, 100}, {0, 511, 511}, {0, 65535, 65535}, {0, 256, 256}, {0, 16, 16},
		{1, 33, 33}, {16, 235, 235}, {16, 224, 235}, {64, 940, 940},
	} {
		path := rampFile(t, rampHeader+rampRows(evenLevels(c.black, c.highest, 8), c.black, c.white, 2.2))
		if m := hint.FindStringSubmatch(expectOfRamp(t, path, "", 2, hint.String())); m != nil {
			expectOfRamp(t, path, m[1], 0, idealRamp)
		}
	}
}

func TestDamagedFilesOfToolsAreRefused(t *testing.T) {
	pacs, report := fieldText("ramp-hex-colours.txt"), fieldText("ramp-in-report.html")
	profile := fieldText("ramp-in-profile.icm")
	for _, c := range []struct{ text, want string }{
		{strings.Replace(pacs, "#404040", "#40404", 1), `:7: .* is no reading`},
		{strings.Replace(pacs, "9.300", "9.3O0", 1), `:7: luminance "9.3O0"`},
		{strings.Replace(report, "4.8728", "4.8x28", 1), `:23: luminance "4.8x28"`},
		{report[:len(report)-100], `no whole ArgyllCMS readings`},
		{profile[:len(profile)-100], `cut short`},
		{strings.Replace(profile, "CTI3", "none", 1), `contains no ArgyllCMS readings`},
		{strings.Replace(fieldText("ramp-negative-black.ti3"), "-0.020000", "-0.2", 1), `:17: luminance "-0.2"`},
	} {
		expectOfRamp(t, rampFile(t, c.text), "", 2, c.want)
	}
	wanted := strings.ReplaceAll(fieldText("ramp-row-comment.ti3"), `"`, "")
	reference := `<input name="FF_data_ref" value="` + wanted + `">`
	expectOfRamp(t, rampFile(t, reference+report), "--strict", 0, idealRamp)
}

func TestARampTooLongForJSONCanBeWrittenAsCSV(t *testing.T) {
	path := rampFile(t, rampHeader+rampRows(evenLevels(0, 65535, 17000), 0, 65535, 2.2))
	expectOfRamp(t, path, "--levels 65535 --format json", 2, `17001 different levels.*--format csv`)
	expectOfRamp(t, path, "--levels 65535 --format csv", 0, ` 65535,250,`)
}
