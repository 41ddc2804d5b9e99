package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	seriesFolder = "testdata/series/"
	tuneFlicker  = "tune examples/prototype.csv --part buf20800 --vdd 15 --refl 0.5 --refh 14 " +
		"--driver examples/panel-driver.csv --normally black --flicker FILE"
	tuneLot    = "tune examples/prototype.csv --measured FILE --driver examples/panel-driver.csv"
	curveOf    = "curve --vt FILE --driver examples/panel-driver.csv --center 7"
	checkDump  = "check FILE --part buf16821 --vdd 15"
	threeUnits = `^FAILS: 2 of 3 units.*ΔL\* 2\.23 .* 0\.00 .* 2\.23 .* 2\.15 `
	fiveMinima = `6\.580 V.* 0 6\.4100 .* 64 6\.4600 .* 128 6\.5100 .* 192 6\.5500 .* 255 6\.5800 `
)

func TestFilesOfSeries(t *testing.T) {
	t.Chdir(root)
	for _, c := range []struct {
		file, flags string
		status      int
		want        string
	}{
		{"lot-serial.csv", "--spec-dl 0.75", 1, `^FAILS: 1 of 3 .*worst is K103.*K101 0\.29 .*K102 0\.66 .*K103 0\.95 `},
		{"lot-serial.csv", "--spec-dl 1 --strict", 0, `^HOLDS: all 3 units`},
		{"lot-serial.csv", "--spec-dl 0.75 --sheet K102", 0, `^HOLDS.*ΔL\* 0\.66 .*only "K102" was used`},
		{"lot-serial.csv", "--format json", 0, `"max_delta_l": 0\.9[45].*"units": \[ \{ "name": "K101", "holds": true, "max_delta_l": 0\.2[89]`},
		{"lot-serial.csv", tuneLot, 0, `Lot of 3 units.*K10`},
		{"lot-columns.csv", "--spec-dl 1", 1, threeUnits},
		{"lot-numbered.csv", "--spec-dl 1", 1, threeUnits},
		{"lot-sheets.xlsx", "--spec-dl 1", 1, threeUnits},
		{"lot-sheets.xlsx", tuneLot, 0, `Lot of 3 units`},
		{"ramp-repeats.csv", "--strict", 0, `ΔL\* 1\.13 .*Contrast 710:1`},
		{"flicker-named.csv", tuneFlicker + " --full", 0, fiveMinima},
		{"flicker-columns.csv", tuneFlicker + " --full", 0, fiveMinima},
		{"vt-temperatures.csv", curveOf, 2, `3 temperatures .*15.*25.*35.*--sheet 1 to 3`},
		{"vt-temperatures.csv", curveOf + " --sheet 2", 0, `only "Temperature 25" was used`},

		{"targets-supply-row.txt", "solve FILE --strict", 0, `VDD = 15 V.*V1 \S+ \d+ 13\.9000 .*V10 \S+ \d+ 0\.4500 `},
		// The minimum lies at code 479.2, and 0.5 V + 13.5 V × 479.2 / 1024 is 6.817 V.
		{"flicker-codes.csv", tuneFlicker, 0, `6\.817 V`},
		{"flicker-codes.csv", strings.Replace(tuneFlicker, "--refl 0.5 --refh 14", "", 1), 2, `csv:2: .*give --refl and --refh`},
		{"divider-resistors.csv", "solve FILE --vdd 10.4", 1, ` 9\.8113 .* 8\.1925 .* 7\.4566 .* 6\.9660 .* 5\.6415 .* 4\.7585 ` +
			`.* 3\.4340 .* 2\.9434 .* 2\.2075 .* 0\.5887 .*taken as buffered`},
		{"divider-resistors.csv", "solve FILE --vdd 10.4", 1, `a higher --vdd raises them too`},
		{"divider-resistors.csv", "solve FILE", 2, `csv:2: .*give --vdd`},
		{"divider-table.md", "solve FILE --vdd 10.4", 1, `V1 VOUT\d+ \d+ 9\.8100 .*V10 VOUT\d+ \d+ 0\.5900 `},
		{"vt-dark-bump.csv", curveOf, 0, `turns back at 2\.2 V.*ΔL\* 2\.5.*--v-black 2\.2`},
		{"vt-dark-bump.csv", curveOf + " --v-black 2.2 --strict", 0, `3 of the 16 points`},
		{"dump-bytes.c", checkDump, 2, `byte pairs`},
		{"dump-registers.txt", checkDump, 2, `a comma in place of each ":", under the header register,code`},
		{"ramp-matlab.txt", "", 2, `program text.*under a header such as level,luminance`},
		{"vt-rows.txt", curveOf, 2, `start the row of settings with voltage`},
		{"ramp.ods", "", 2, `OpenDocument.*save it as XLSX`},
	} {
		expectOfRamp(t, seriesFolder+c.file, c.flags, c.status, c.want)
	}
}

func seriesText(name string) string { return string(must(os.ReadFile(seriesFolder + name))) }

func TestTheHintsForDumpsAndRowsWork(t *testing.T) {
	t.Chdir(root)
	dump := "register,code\n" + strings.ReplaceAll(seriesText("dump-registers.txt"), ":", ",")
	expectOfRamp(t, rampFile(t, dump), checkDump, 0, `OUT1 990 .*OUT16 28 `)
	words := strings.ReplaceAll(seriesText("dump-bytes.c"), ", 0x", "")
	expectOfRamp(t, rampFile(t, words), checkDump, 0, `OUT1 990 .*OUT16 28 `)

	rows := strings.Split(seriesText("vt-rows.txt"), "\n")
	named := fmt.Sprintf("voltage\t%s\nrun 1\t%s\nrun 2\t%s\nrun 3\t%s\n", rows[1], rows[3], rows[4], rows[5])
	expectOfRamp(t, rampFile(t, named), curveOf, 2, `3 runs.*--sheet 1 to 3`)
	expectOfRamp(t, rampFile(t, named), curveOf+" --sheet 3", 0, `only "run 3" was used`)
}

func TestGradeTakesFilesAndFolders(t *testing.T) {
	folder := t.TempDir()
	for name, gamma := range map[string]float64{"a.csv": 2.2, "b.csv": 2.4} {
		must(0, os.WriteFile(filepath.Join(folder, name), []byte(rampHeader+rampRows(nineLevels, 0, 255, gamma)), 0o644))
	}
	const want = `^FAILS: 1 of 2 units.*worst is b.csv.*a.csv 0\.00 `
	expectOfRamp(t, folder, "--spec-dl 1", 1, want)
	expectOfRamp(t, filepath.Join(folder, "a.csv"), filepath.Join(folder, "b.csv")+" --spec-dl 1", 1, want)

	again := filepath.Join(t.TempDir(), "lot.csv")
	expectOfRamp(t, folder, "-o "+again, 0, `2 units`)
	expectOfRamp(t, again, "--spec-dl 1", 1, want)

	expectOfRamp(t, folder, "--spec-dl 9 --strict", 0, `^HOLDS`)
	must(0, os.WriteFile(filepath.Join(folder, "c.dat"), nil, 0o644))
	expectOfRamp(t, folder, "--spec-dl 9 --strict --format json", 1, `"code": "input",[^}]*Skipped in the folder of ramps: c.dat`)
}

func TestASheetForEachSeries(t *testing.T) {
	t.Chdir(root)
	ideal, dark := rampHeader+rampRows(nineLevels, 0, 255, 2.2), rampHeader+rampRows(nineLevels, 0, 255, 2.4)
	expectOfRamp(t, rampBook(t, [2]string{"Run 1", ideal}, [2]string{"Run 2", ideal}), "--spec-dl 1 --strict", 0, `^HOLDS: ramp`)
	expectOfRamp(t, rampBook(t, [2]string{"Run 1", ideal}, [2]string{"Run 2", dark}), "--spec-dl 9", 1, `^NO VERDICT`)
	expectOfRamp(t, rampBook(t, [2]string{"25C", ideal}, [2]string{"60C", dark}), "", 2, `2 temperatures`)
	expectOfRamp(t, rampBook(t, [2]string{"Average", ideal}, [2]string{"DUT 1", ideal}, [2]string{"DUT 2", dark}), "", 0,
		`2 units; the worst is DUT 2.*skipped.*"Average"`)
	expectOfRamp(t, rampBook(t, [2]string{"DUT 1", ideal}, [2]string{"DUT 2", dark + "12,x\n"}), "", 2, `\[DUT 2\]:11:`)
	bare := strings.TrimPrefix(dark, rampHeader)
	for _, odd := range []string{bare, "Step,Reading\n" + bare, strings.ReplaceAll(bare, "\n", ",0.31\n")} {
		book := rampBook(t, [2]string{"DUT 1", ideal}, [2]string{"DUT 2", odd}, [2]string{"DUT 3", ideal})
		expectOfRamp(t, book, "--spec-dl 1", 2, `sheet "DUT 2" has numbers too.*such as level,luminance`)
	}

	var sheets [][2]string
	rows := strings.Fields(seriesText("flicker-columns.csv"))[2:]
	for i, name := range []string{"L0", "L64", "L128", "L192", "L255"} {
		text := "VCOM,Flicker\n"
		for _, row := range rows {
			cells := strings.Split(row, ",")
			text += cells[0] + "," + cells[i+1] + "\n"
		}
		sheets = append(sheets, [2]string{name, text})
	}
	expectOfRamp(t, rampBook(t, sheets...), tuneFlicker+" --full", 0, fiveMinima)
}

func TestSeriesAndDividersInWorkbooks(t *testing.T) {
	t.Chdir(root)
	divider := rampBook(t, [2]string{"Board", seriesText("divider-resistors.csv")})
	expectOfRamp(t, divider, "solve FILE --vdd 12 --strict", 0, `V1 \S+ \d+ 11\.3208 `) // 12 V × 2000 Ω / 2120 Ω
	expectOfRamp(t, rampBook(t, [2]string{"Lot", seriesText("lot-numbered.csv")}), "--spec-dl 1", 1, threeUnits)

	_, rows, _ := strings.Cut(seriesText("lot-columns.csv"), "\n")
	path := rampBook(t, [2]string{"Lot", "Gray,Luminance (cd/m2)\n,K101,K102,K103\n" + rows})
	book := must(excelize.OpenFile(path))
	must(0, errors.Join(book.MergeCell("Lot", "B1", "D1"), book.MergeCell("Lot", "A1", "A2"), book.Save()))
	expectOfRamp(t, path, "--spec-dl 1", 1, threeUnits)
}

// withSerial copies an example's ramp, with a column that names its unit.
func withSerial(t *testing.T, example, serial string) string {
	text, cell := "", "SN"
	for line := range strings.Lines(string(must(os.ReadFile("examples/" + example)))) {
		if !strings.HasPrefix(line, "#") {
			text, cell = text+cell+","+line, serial
		}
	}
	return rampFile(t, text)
}

func TestAUnitIsKnownByItsSerialNumber(t *testing.T) {
	t.Chdir(root)
	saved := filepath.Join(t.TempDir(), "saved.json")
	expectOfRamp(t, seriesFolder+"lot-serial.csv", tuneLot+" -o "+saved, 0, `Lot of 3 units`)
	expectOfRamp(t, withSerial(t, "ramp-2.csv", "K102"), "tune "+saved+" --measured FILE", 0, `Lot of 3 units`)

	titled := func(title string) string {
		return rampFile(t, title+"\n"+string(must(os.ReadFile("examples/ramp-2.csv"))))
	}
	for file, units := range map[string]string{
		withSerial(t, "ramp-2.csv", "SN K102"): "3", titled("Serial number,K102"): "3", titled("# S/N: K102"): "3",
		withSerial(t, "ramp-2.csv", "K1020"): "4", titled("# Meter S/N: K102"): "4",
	} {
		expectOfRamp(t, file, "tune "+saved+" --measured FILE", 0, `Lot of `+units+` units`)
	}

	expectOfRamp(t, withSerial(t, "ramp-1.csv", "A101"), tuneLot+" -o "+saved, 0, `in round 1`)
	again := "tune " + saved + " --measured FILE --format json"
	expectOfRamp(t, withSerial(t, "ramp-2.csv", "A101"), again, 0, `"settled": true`)
	expectOfRamp(t, withSerial(t, "ramp-2.csv", "B777"), again, 0, `different units \(A101.*B777\)`)
	expectOfRamp(t, withSerial(t, "ramp-2.csv", "B777"), again, 0, `"settled": false`)
	expectOfRamp(t, titled("Serial number,B777"), again, 0, `"settled": false`)
}
