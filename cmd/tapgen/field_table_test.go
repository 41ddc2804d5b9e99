package main

import "testing"

const (
	tenFromPaste = `HOLDS: .*with no findings\. Nominal error 8\.32 mV`
	greyScale    = `of 9 measured levels.*Fitted gamma 2\.20, .*Contrast 667:1`
	solveStrict  = "solve FILE --vdd 15 --strict"
)

// These are the files in testdata/field whose trouble is their shape or their header.
var fieldTables = []struct {
	file, flags string
	status      int
	want        string
}{
	{"targets-merged-item.txt", solveStrict, 0, tenFromPaste},
	{"targets-merged-item.txt", "solve FILE --strict --full", 0, `AVDD = 15 V was used.*VCOM = 7 V was used`},
	{"targets-single-spaces.txt", solveStrict, 0, tenFromPaste},
	{"targets-equals-line.txt", solveStrict, 0, tenFromPaste},
	{"targets-equals-spaced.txt", solveStrict, 0, tenFromPaste},
	{"ramp-l-prefix.txt", "--strict", 0, greyScale},
	{"ramp-single-spaces.txt", "--strict", 0, greyScale},
	{"ramp-column-after-column.txt", "--strict", 0, greyScale},
	{"ramp-header-in-comment.txt", "--strict", 0, baseRamp},
	{"ramp-four-guns.csv", "--strict", 1, baseRamp + `.*"luminance_gun1" and "luminance_gun2".*The first was used`},
	{"ramp-brightness-setting.csv", "--strict", 0, baseRamp},
	{"ramp-two-lists.txt", "", 2, `txt:2: this is program text`},
	{
		"vt-levels-taken-as-volts.csv", "curve --vt FILE --driver examples/panel-driver.csv --center 7.2", 2,
		`csv:1: no column contains the voltage: "Levels" names something else`,
	},
	{
		"driver-pins-from-v0.csv", "curve --vt examples/panel-vt.csv --driver FILE --center 7.2 --strict", 0,
		`V1 V4 63 12\.8000 .*V1 is the highest voltage, which is the driver's pin V4\. Grey 0, at its pin V0, was taken as black`,
	},
}

func TestFieldTables(t *testing.T) {
	t.Chdir(root)
	for _, c := range fieldTables {
		expectOfRamp(t, "testdata/field/"+c.file, c.flags, c.status, c.want)
	}
}
