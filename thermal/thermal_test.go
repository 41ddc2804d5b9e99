package thermal_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/tapgen/tapgen/thermal"
)

// Example 1 of ADD8708 Rev. 0.
func ExampleMounting() {
	soldered := thermal.Mounting(28.3)
	fmt.Printf("%.1f °C; ambient up to %.1f °C\n", soldered.JunctionC(95, 0.979), soldered.MaxAmbientC(125, 0.979))
	// Output: 122.7 °C; ambient up to 97.3 °C
}

func TestRowsOfTable6(t *testing.T) {
	for _, row := range []struct{ volts, mA, watts float64 }{
		{14.4, 4.3, 0.00688}, {10.627, -4.4, 0.0468}, {4.205, 9.6, 0.113}, {0.202, -7.2, 0.00145},
		{8.611, -4.5, 0.0387}, // the table prints 0.0389
	} {
		if got := thermal.OutputW(16, row.volts, row.mA); math.Abs(got/row.watts-1) > 0.004 {
			t.Errorf("%+v: got %g W", row, got)
		}
	}
	if got := thermal.QuiescentW(16, 15); got != 0.24 {
		t.Errorf("quiescent: %g W", got)
	}
	if got := thermal.WorstMounting(125, 85, 0.5); got != 80 {
		t.Errorf("worst mounting: %g °C/W", got)
	}
}
