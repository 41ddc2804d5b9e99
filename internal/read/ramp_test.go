package read

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// Ramp reads a file that must have one unit.
func Ramp(f table.Source, o table.Options, levels Levels) (panel.Ramp, error) {
	lot, err := Ramps(f, o, levels)
	if err != nil {
		return panel.Ramp{}, err
	}
	if len(lot) != 1 {
		return panel.Ramp{}, fmt.Errorf("a lot of %d units", len(lot))
	}
	return lot[0].Ramp, nil
}

func readRampOf(f table.Source, o table.Options) (string, []string, error) {
	r, err := Ramp(f, o, Levels{})
	if err != nil {
		return "", nil, err
	}
	g, err := panel.Panel{}.Grade(r)
	if err != nil {
		return "", nil, err
	}
	text := fmt.Sprint(r.Top)
	for _, l := range g.Levels {
		text += fmt.Sprintf(" %g:%.4g", l.Grey, l.Light)
	}
	return text, r.Warnings, nil
}

const ti3 = "CTI3\nNORMALIZED_TO_Y_100 \"NO\"\nBEGIN_DATA_FORMAT\nRGB_R RGB_G RGB_B XYZ_Y\nEND_DATA_FORMAT\nNUMBER_OF_SETS 3\nBEGIN_DATA\n0 0 0 1\n50 50 50 20\n100 100 100 90\nEND_DATA\n"

func TestRamps(t *testing.T) {
	const want = "255 0:1 128:20 255:90"
	for text, want := range map[string]string{
		"0 1\n128 20\n255 90":                want,
		"Gray,0,128,255\nLv,1,20,90":         want,
		"level (hex);Lv\n00;1\n80;20\nFF;90": want,
		"No,Gray,X,Y,Z,x,y,Lv\n1,0,1,2,3,.3,.3,1\n2,128,1,2,3,.3,.3,20\n3,255,1,2,3,.3,.3,90": want,
		"R,G,B,Y\n0,0,0,1\n255,0,0,19\n128,128,128,20\n255,255,255,90":                        want,
		"level,R,G,B,Y\n0,99,101,98,1\n128,99,101,98,20\n255,99,101,98,90":                    want,
		"level,Y\n0,1\n0.5,20\n1,90":     "1 0:1 0.5:20 1:90",
		"level,Y\n0,1\n128,-20\n255,90":  ":3: luminance \"-20\"",
		"level,Y\n0%,1\n50%,20\n109%,90": ":4: level \"109%\"",
		ti3:                              "100 0:1 50:20 100:90",
		strings.Replace(ti3, "50 50 50 20", "50 50 20", 1): ":9: the row does not have",
		strings.Replace(ti3, "50 50 50 20\n", "", 1):       ":6: NUMBER_OF_SETS",
		strings.Replace(ti3, "50 20", "50 2O", 1):          ":9: luminance \"2O\"",
		strings.TrimSuffix(ti3, "END_DATA\n"):              "cut short",
		"max 255\nlum 2000\n0 3\n128 1\n255 0.1":           ":2: lum stands here",
		"max 63\n0 1\n128 20\n255 90":                      ":3: level \"128\"",
	} {
		if got, warnings, err := readRampOf(file(text), table.Options{}); !matches(got, err, want) || len(warnings) > 0 {
			t.Errorf("%q: got %s, %v, %v; want %s", text, got, warnings, err, want)
		}
	}
}

func TestAVideoCardsCurveGivesThePanelOtherLevels(t *testing.T) {
	for middle, want := range map[string]string{"0.5": "<nil>", "0.4": "40"} {
		r, err := Ramp(file(ti3+"CAL\nBEGIN_DATA_FORMAT\nRGB_I RGB_R RGB_G RGB_B\nEND_DATA_FORMAT\nBEGIN_DATA\n0 0 0 0\n0.5 0.5 "+middle+" 0.5\n1 1 1 1\nEND_DATA\n"), table.Options{}, Levels{})
		if err != nil || (r.Readings[1].Sent == nil) != (want == "<nil>") || r.Readings[1].Sent != nil && fmt.Sprint(*r.Readings[1].Sent) != want {
			t.Errorf("%+v, %v", r, err)
		}
	}
}
