package read

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

func account(l table.Ledger) string {
	var lines []string
	for _, row := range l.Rows {
		line := fmt.Sprint(row[0].Line)
		for _, e := range row {
			line += fmt.Sprintf(" %d:%s=%s/%s", e.Column, e.Text, e.State, e.As)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func TestLedgerShowsEveryCell(t *testing.T) {
	var got string
	o := table.Options{Ledger: func(l table.Ledger) { got = account(l) }}
	_, err := targets("Panel\n# made up\nPin,Name,Typ,Old\n1,V1,9.1,9.0\n2,GND\n3,V2,1.5\nTotal,,10.6\n", o)
	if want := `1 1:Panel=passed over/title
2 1:# made up=passed over/comment
3 1:Pin=used/header 2:Name=used/header 3:Typ=used/header 4:Old=used/header
4 1:1=passed over/pin 2:V1=used/channel 3:9.1=used/voltage 4:9.0=guessed/left out
5 1:2=passed over/known rail 2:GND=passed over/known rail
6 1:3=passed over/pin 2:V2=used/channel 3:1.5=used/voltage
7 1:Total=passed over/total 3:10.6=passed over/total`; err != nil || got != want {
		t.Errorf("%v\n%s", err, got)
	}
	_, err = targets("V1,V2,V3\n9.1,5.O,1.5\n", o)
	if at, ok := errors.AsType[*table.Error](err); !ok || at.Line != 2 || at.Column != 2 || !strings.HasSuffix(got, "2 1:9.1=used/voltage 2:5.O=refused/voltage 3:1.5=/") {
		t.Errorf("%v\n%s", err, got)
	}
}

// A reader that forgets a column cannot succeed.
func TestWhatAReaderLeavesIsRefused(t *testing.T) {
	_, err := table.Read(file(cleanCell), cellSchema, table.Options{}, func(t *table.Table) error {
		rows, err := t.Data()
		for _, r := range rows {
			_, err = t.Number(r, voltage, units.Volt, units.Volt)
		}
		return err
	})
	if err == nil || !strings.HasPrefix(err.Error(), `t:2: "0.002" is neither`) {
		t.Error(err)
	}
}

func TestSettingsFindTheirPinsAndReferences(t *testing.T) {
	given := design.Options{Part: builtin("buf20800")}
	for text, want := range map[string]string{
		"channel,code\n0,900\n17,20\n18,400\n":                                      "OUT1=900 OUT18=20 VCOM1=400 []",
		"Reg (hex),Data (hex)\n00,384\n11,14\n":                                     "OUT1=900 OUT18=20 []",
		"channel,Code (dec),Code (hex)\nOUT01,900,384\nOUT2,20,14\n":                "OUT1=900 OUT2=20 []",
		"channel,Code (dec),Code (hex)\nOUT1,900,384\nOUT2,20,15\n":                 `t:3: OUT2 has "20", but "15"`,
		"channel,code,unit\nOUT1,384,hex\nOUT2,20,dec\n":                            "OUT1=900 OUT2=20 []",
		"channel,code\n-,hex\nOUT1,384\nOUT2,14\n":                                  "OUT1=900 OUT2=20 []",
		"# REFH = 15 V, REFL = 200 mV\nOUT1,900\nOUT2,20\n":                         "OUT1=900 OUT2=20 [{0.2 15}]",
		"channel,code\nREFH,14,4\nOUT1,900\nOUT2,20\n":                              "t:2: REFH is not clear",
		"code,channel,note\n1.5E+01,REFH,checked\n0.2,REFL,\n900,OUT1,\n20,OUT2,\n": "OUT1=900 OUT2=20 [{0.2 15}]",
		"channel,Code_h\nOUT1,384\nOUT2,14\n":                                       "OUT1=900 OUT2=20 []",
		"VREG = 15 V\nchannel,code\nOUT1,900\nOUT2,20\n":                            "t:1: the BUF20800 has no VREG",
		"channel,code\n1,900\n21,20\n":                                              "t:3: the BUF20800 has no output number 21",
		"channel,code\nOUT1,0x384\nOUT2,0x200\nOUT3,100\n":                          `warns: "100" on line 4 was read as decimal`,
		"// gamma\nuint16_t g[] = { 900U, /* 7, */\n 0x14, };\n":                    "OUT1=900 OUT2=20 []",
		"uint16_t g[3] = { 900, 20 };\n":                                            "declared with 3 elements, but has 2",
		"uint16_t g[] = { 900,\n 020 };\n":                                          `t:2: the array has "020"`,
		"uint16_t g[] = { 900, 20 };\nuint16_t h[] = { 800, 10 };\n":                "t:2: a second array",
		"uint16_t g[] = { 900,\n#if A\n 500,\n#endif\n 20 };\n":                     "t:2: the array has",
		"channel,code,output_v\nOUT1,900,13.2078\nOUT2,20,0.4891\n":                 "OUT1=900 OUT2=20 [{0.2 15}]",
		"channel,code,remark\nOUT1,900,\nOUT2,NC,\nOUT3,20,not used\n":              "OUT1=900 (OUT3)=20 []",
	} {
		s, err := Settings(file(text), table.Options{}, given)
		got := ""
		for _, o := range s.Outputs {
			if o.Unused {
				o.Pin = "(" + o.Pin + ")"
			}
			got += fmt.Sprintf("%s=%d ", o.Pin, o.Code)
		}
		if got += fmt.Sprint(s.References) + strings.Join(s.Warnings, ""); !matches(got, err, want) {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}
