package read

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// showLot prints each unit's name and readings.
func showLot(f table.Source, o table.Options) (result string, warnings []string, err error) {
	lot, err := Ramps(f, o, Levels{})
	var units []string
	for _, u := range lot {
		text := u.Name + ":"
		for _, r := range u.Ramp.Readings {
			text += fmt.Sprintf(" %g=%g", r.Level, r.Light)
		}
		units = append(units, text)
		for _, warning := range u.Ramp.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return strings.Join(units, "; "), warnings, err
}

// showLotMeans leaves out what a slip may change without harm: the names, and a reading that is repeated.
func showLotMeans(f table.Source, o table.Options) (result string, warnings []string, err error) {
	lot, err := Ramps(f, o, Levels{})
	for _, u := range lot {
		g, err := panel.Panel{}.Grade(u.Ramp)
		if err != nil {
			return "", nil, err
		}
		for _, l := range g.Levels {
			result += fmt.Sprintf("%g=%.4g ", l.Grey, l.Light)
		}
		warnings = append(warnings, u.Ramp.Warnings...)
	}
	return result, warnings, err
}

func showFlicker(f table.Source, o table.Options) (string, []string, error) {
	s, err := Flicker(f, o, Levels{}, tenMVEach)
	var words []string
	for _, r := range s.Readings {
		if r.Grey != nil {
			words = append(words, fmt.Sprintf("L%g", *r.Grey))
		}
		words = append(words, fmt.Sprintf("%g=%g", r.VCOMV, r.Flicker))
	}
	return strings.Join(words, " "), s.Warnings, err
}

func TestTheSerialThatAFileStates(t *testing.T) {
	for header, want := range map[string]string{"SN": "K7", "Panel ID": "K7", "Meter SN": "", "Device": "", "Note": ""} {
		lot, err := Ramps(file(header+",Gray,Lv\nK7,0,1\nK7,32,20\nK7,63,90\n"), table.Options{}, Levels{})
		if err != nil || lot[0].Ramp.Serial != want {
			t.Errorf("%s: got %v, %v; want %q", header, lot, err, want)
		}
	}
}
