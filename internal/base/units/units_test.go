package units

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestIn(t *testing.T) {
	for _, c := range []struct {
		text          string
		want, implied Unit
		mark          Mark
		result        string
	}{
		{"9100 mV", Volt, Volt, Unmarked, "9.1"}, {"9,100", Volt, Volt, Point, "9.1"}, {"5k", Ohm, Ohm, Unmarked, "5000"},
		{"4.7 kΩ", Ohm, Ohm, Unmarked, "4700"}, {"−４．３", Milliamp, Milliamp, Unmarked, "-4.3"}, {"1.5E+01", Volt, Volt, Unmarked, "15"},
		{"9,100", Volt, Millivolt, Point, "9.1"}, {"9.100", Volt, Millivolt, Comma, "9.1"}, {"9 100", Volt, Millivolt, Unmarked, "9.1"},
		{"1.234,5", Ohm, Ohm, Unmarked, "1234.5"}, {"1,234.5", Ohm, Ohm, Unmarked, "1234.5"}, {"1,234,567", Ohm, Ohm, Unmarked, "1.234567e+06"},
		{"9,100", Volt, Millivolt, Unmarked, "could be"}, {"9.100", Volt, Millivolt, Doubtful, "could be"},
		{"5 mA", Volt, Volt, Unmarked, "allowed: V"}, {"1e999", Volt, Volt, Unmarked, "too large"},
	} {
		q, ok := Parse(Fold(c.text))
		got, err := q.In(c.want, c.implied, c.mark)
		if !ok || err == nil && strconv.FormatFloat(got, 'g', -1, 64) != c.result || err != nil && !strings.Contains(err.Error(), c.result) {
			t.Errorf("%+v: got %g, %v", c, got, err)
		}
	}
}

func TestOptionTakesAllOrNothing(t *testing.T) {
	for _, text := range []string{"", "14,4", "14.4x", "NaN", "Inf", "0x10", "1_0", "1 2", "1.2.3", "--1", "9.1²", "e5", "V"} {
		if got, err := Option(text, Volt); err == nil {
			t.Errorf("%q was read as %g", text, got)
		}
	}
}

// Where strconv reads the text too, the two must agree.
func FuzzOption(f *testing.F) {
	for _, text := range []string{"14.4", "-1e3", "9 100 mV", "1.234", ".5", "5k"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Option(text, Volt)
		want, wantErr := strconv.ParseFloat(text, 64)
		if err == nil && (math.IsNaN(got) || math.IsInf(got, 0) || wantErr == nil && got != want) {
			t.Errorf("%q: got %g, want %g", text, got, want)
		}
	})
}
