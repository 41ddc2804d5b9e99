package read

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// A reader prints what it read from a table.
type reader func(table.Source, table.Options) (result string, warnings []string, err error)

// readers has the reader for each file in testdata, by the first word of its name.
var readers = map[string]reader{
	"targets": showTargets, "taps": showTaps, "codes": showCodes, "vt": showCell, "driver": showDriver, "ramp": readRampOf,
	"lot": showLot, "flicker": showFlicker,
}

func showTargets(f table.Source, o table.Options) (string, []string, error) {
	got, err := Targets(f, o, Known{})
	var words []string
	optional := func(format string, value *float64) {
		if value != nil {
			words = append(words, fmt.Sprintf(format, *value))
		}
	}
	for _, target := range got.Targets {
		optional("%g", &target.Volts)
		optional("±%g", target.ToleranceMV)
		optional("%gmA", target.CurrentMA)
	}
	optional("AVDD=%g", got.SupplyV)
	optional("VCOM=%g", got.VCOMV)
	return strings.Join(words, " "), got.Warnings, err
}

func showTaps(f table.Source, o table.Options) (string, []string, error) {
	got, err := Settings(f, o, design.Options{Part: builtin("add8708"), IgnorePinNames: true})
	var words []string
	for _, output := range got.Outputs {
		words = append(words, fmt.Sprintf("%s=%d", output.Label, output.Code))
	}
	return strings.Join(words, " "), got.Warnings, err
}

func showCodes(f table.Source, o table.Options) (string, []string, error) {
	got, err := Settings(f, o, design.Options{Part: builtin("buf20800")})
	text := ""
	for _, output := range got.Outputs {
		if output.Unused {
			output.Pin = "(" + output.Pin + ")"
		}
		text += fmt.Sprintf("%s=%d ", output.Pin, output.Code)
	}
	return text + fmt.Sprint(got.References), got.Warnings, err
}

// showCell prints the transmittance at 3 V, as a share of that at 5 V.
func showCell(f table.Source, o table.Options) (string, []string, error) {
	var p panel.Panel
	said, err := Cell(f, o, &p)
	if err != nil {
		return "", nil, err
	}
	return fmt.Sprintf("%.3f", math.Abs(p.Cell.Light(3)/p.Cell.Light(5))), said.Warnings, nil
}

func showDriver(f table.Source, o table.Options) (string, []string, error) {
	d, said, err := Driver(f, o)
	return fmt.Sprint(d.Greys, d.StepOhms), said.Warnings, err
}

// A tableCase is one table in testdata, with its result.
type tableCase struct{ kind, name, text, want string }

func cases(t testing.TB) (all []tableCase) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		group := strings.TrimSuffix(filepath.Base(path), ".txtar")
		kind, _, _ := strings.Cut(group, "-")
		for _, f := range archive.Files {
			text, want, _ := strings.Cut(string(f.Data), "\n=> ")
			all = append(all, tableCase{kind, group + "/" + f.Name, text + "\n", strings.TrimSpace(want)})
		}
	}
	if all == nil {
		t.Fatal("testdata has no cases")
	}
	return all
}

func TestCases(t *testing.T) {
	for _, c := range cases(t) {
		t.Run(c.name, func(t *testing.T) {
			got, warnings, err := readers[c.kind](file(c.text), table.Options{})
			if message, refused := strings.CutPrefix(c.want, "refused: "); refused {
				if err == nil || !strings.Contains(worded(err), message) || strings.Contains(err.Error(), "\n") {
					t.Errorf("got %s, %v; want %s", got, err, c.want)
				}
				return
			}
			want, warning, warns := strings.Cut(c.want, ", warns: ")
			rightWarnings := len(warnings) == 0
			if warns {
				rightWarnings = len(warnings) == 1 && strings.Contains(warnings[0], warning)
			}
			if err != nil || got != want || !rightWarnings {
				t.Errorf("got %s, %q, %v; want %s", got, warnings, err, c.want)
			}
		})
	}
}
