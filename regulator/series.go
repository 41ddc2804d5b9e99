package regulator

import (
	"fmt"
	"math"
	"strings"
)

// A Series is a set of standard resistor values (IEC 60063).
type Series string

// The series that [ParseSeries] knows.
const (
	E24  Series = "E24"
	E96  Series = "E96"
	E192 Series = "E192"
)

// ParseSeries reads the name of a series, in either case.
func ParseSeries(name string) (Series, error) {
	s := Series(strings.ToUpper(name))
	if s.decade() == nil {
		return "", fmt.Errorf("resistor series %q; allowed: E24, E96, E192", name)
	}
	return s, nil
}

// decade returns the values from 100 to 999.
func (s Series) decade() []float64 {
	count := 192
	switch s {
	case E24: // it does not follow the formula
		return []float64{100, 110, 120, 130, 150, 160, 180, 200, 220, 240, 270, 300,
			330, 360, 390, 430, 470, 510, 560, 620, 680, 750, 820, 910}
	case E96:
		count = 96
	case E192:
	default:
		return nil
	}
	values := make([]float64, count)
	for i := range values {
		values[i] = math.Round(100 * math.Pow(10, float64(i)/float64(count)))
		if values[i] == 919 { // the one value where the standard leaves the formula
			values[i] = 920
		}
	}
	return values
}

// Values returns the series' values from minOhm to maxOhm, rising. The series spans 1 Ω to
// just under 100 MΩ.
func (s Series) Values(minOhm, maxOhm float64) []float64 {
	var values []float64
	decade := s.decade()
	for exponent := range 8 {
		for _, v := range decade {
			if ohm := v * math.Pow10(exponent) / 100; ohm >= minOhm && ohm <= maxOhm {
				values = append(values, ohm)
			}
		}
	}
	return values
}
