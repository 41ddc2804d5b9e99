package project

import (
	"slices"
	"testing"

	"github.com/tapgen/tapgen/panel"
)

func TestAUnitKeepsItsName(t *testing.T) {
	saved := func(name, serial string) []panel.Unit {
		return []panel.Unit{{Name: name, Measured: panel.Round{Ramp: panel.Ramp{Serial: serial}}}}
	}
	for _, c := range []struct {
		why   string
		units []unitName
		saved []panel.Unit
		want  []string
	}{
		{"plain files", []unitName{{"", "", "1.csv"}, {"", "", "2.csv"}}, nil, []string{"1.csv", "2.csv"}},
		{"serial numbers", []unitName{{"A1", "A1", "mon.csv"}, {"A2", "", "tue.csv"}}, nil, []string{"A1", "A2"}},
		{"a clash", []unitName{{"A1", "A1", "mon.csv"}, {"A2", "A2", "mon.csv"}, {"A1", "A1", "tue.csv"}}, nil,
			[]string{"mon.csv, A1", "A2", "tue.csv, A1"}},
		{"a model in each file", []unitName{{"LP156", "", "1.csv"}, {"LP156", "", "2.csv"}}, nil, []string{"1.csv", "2.csv"}},
		{"a file for a saved serial", []unitName{{"", "", "A1.csv"}}, saved("A1", "A1"), []string{"A1"}},
		{"a serial for a saved file", []unitName{{"A1", "A1", "lot.csv"}}, saved("A1.csv", ""), []string{"A1.csv"}},
		{"a lot that a release saved", []unitName{{"A1", "", "unit-1.csv"}}, saved("unit-1.csv", ""), []string{"unit-1.csv"}},
		{"another unit in the same file", []unitName{{"B7", "", "ramp.csv"}}, saved("ramp.csv", "A1"), []string{"B7"}},
		{"a saved file that stated the serial", []unitName{{"A1", "A1", "lot.csv"}}, saved("1.csv", "A1"), []string{"1.csv"}},
		{"one more of a model", []unitName{{"LP156", "", "3.csv"}},
			append(saved("1.csv", "LP156"), saved("2.csv", "LP156")...), []string{"3.csv"}},
		{"a point in a serial", []unitName{{"A1.2", "", "x.csv"}}, saved("A1", ""), []string{"A1.2"}},
		{"two files of one name", []unitName{{"", "", "A1.csv"}, {"", "", "A1.txt"}}, saved("A1", ""), []string{"A1", "A1.txt"}},
	} {
		if got := nameUnits(c.units, c.saved); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q; want %q", c.why, got, c.want)
		}
	}
}
