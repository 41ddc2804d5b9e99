package workbook

import (
	"strings"
	"testing"
)

func TestFormulaWithoutStoredValue(t *testing.T) {
	for cell, want := range map[string]bool{
		`<c><f>1+1</f><v>2</v></c>`:                       false,
		`<c t="str"><f>""</f><v></v></c>`:                 false,
		`<c t="str"><f>1+1</f></c>`:                       true,
		`<c><f>1+1</f><v/></c>`:                           true,
		`<c t="str"><f>""</f><v/></c><c><f>1</f><v/></c>`: true,
	} {
		if got, err := verifyXML(strings.NewReader("<row>" + cell + "</row>")); got != want || err != nil {
			t.Errorf("%s: uncalculated is %v, %v; want %v", cell, got, err, want)
		}
	}
}
