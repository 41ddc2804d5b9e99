package web

import (
	"regexp"
	"testing"

	"github.com/tapgen/tapgen/internal/app"
)

func TestADecimalCommaIsTakenOnlyWhereItCannotBeMistaken(t *testing.T) {
	for _, c := range [][3]string{
		{"vdd", "14,4", "14.4"}, {"vdd", "14,400", "14.400"}, {"vdd", "14,400 mV", "14,400 mV"}, {"ambient", "-5,5", "-5.5"},
		{"volume", "20,000", "20,000"}, {"r1", "4,700", "4,700"}, {"r1", "4,7k", "4.7k"}, {"price-add8708", "0,125", "0.125"},
		{"mask-cost", "1,000,5", "1,000,5"}, {"mask-cost", "1.000,5", "1.000,5"}, {"address", "1,2", "1,2"}, {"columns", "1,2", "1,2"},
	} {
		if got := fieldWithPoint(fieldNamed(c[0]), c[1]); got != c[2] {
			t.Errorf("%s: %s gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestAnEntryThatCanBeMistakenIsMarked(t *testing.T) {
	s := newTestServer(app.Request{})
	for field, actions := range map[string][]string{
		"cell-1-2":             {"cell 1,2 1,500"},
		"cell-1-3":             {"cell 1,3 1,500"},
		"field-volume":         {"view - compare", "option volume 100.000"},
		"field-price-buf20800": {"view - compare", "option price-add8708 1", "option price-buf20800 2,500"},
	} {
		r := s.after(s.after(reply{}, "example - datasheet"), actions...)
		marked := regexp.MustCompile(`id="([^"]*)"[^>]*aria-invalid="true"`).FindAllStringSubmatch(r.HTML, -1)
		if r.verdict() != noVerdict || len(marked) != 1 || marked[0][1] != field {
			t.Errorf("%q: %s, and %d are marked", actions, r.verdict(), len(marked))
		}
	}
}
