package read

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
)

const (
	cleanCell   = "voltage,transmittance\n1,0.002\n2,0.05\n3,0.4\n4,0.9\n5,1\n"
	cleanDriver = "grey,ohm\n0,2390\n1,4400\n3,\n"
)

func file(text string) table.Source {
	s, err := File{"t", []byte(text)}.Decode("")
	if err != nil {
		panic(err)
	}
	return s
}

func builtin(name string) *part.Part {
	p, err := part.Builtin(name)
	if err != nil {
		panic(err)
	}
	return p
}

// matches is true if err holds want, or if there is no error and got is want.
func matches(got string, err error, want string) bool {
	return err == nil && (got == want || strings.HasPrefix(want, "warns: ") && strings.Contains(got, want[7:])) || err != nil && strings.Contains(worded(err), want)
}

func TestSettings(t *testing.T) {
	for text, want := range map[string]string{
		"channel,tap\nVOUT2,118\nVOUT1,7\n":        "VOUT1=7 VOUT2=118 ",
		"Output;Tap Point\nV1;396,0\nV2;7\n":       "V1=396 V2=7 ",
		"OUTA,0x7AE\nVCOM,200h\nOUTB,28\n":         "OUTA=1966 OUTB=28 VCOM=512 ",
		"pin\tcode (hex)\nOUTA\t7AE\nOUTB\t100\n":  "OUTA=1966 OUTB=256 ",
		"channel,tap\nV1,3.96E+02\nV2,7E+00\n":     "V1=396 V2=7 ",
		"500\n396\n":                               "V1=500 V2=396 ",
		"channel,tap\nV1,396.5\nV2,7\n":            `t:2: V1 has "396.5", which is not a whole number`,
		"channel,code\nV1,1E2\nV2,7\n":             "not a whole number",
		"channel;code\nV1;1.000\nV2;7\n":           "not a whole number",
		"channel,tap\nV1,396\nV2,\n":               `t:3: V2 has ""`,
		"channel,voltage\nV1,9\nV2,7\n":            "no column holds the code",
		"Name,Typ (V)\nV1,9\nV2,7\n":               "holds voltages",
		"channel,tap\nVDD,10\nV1,9\nV2,7\n":        "give the supply with --vdd",
		"V1,396\nchannel,tap\nV2,300\nV3,100\n":    "outside the table",
		"channel,tap\nVOUT1,3\nVOUT2,4\nvout1,5\n": "repeated",
	} {
		s, err := Settings(file(text), table.Options{}, design.Options{Part: builtin("add8708"), IgnorePinNames: true})
		got := ""
		for _, o := range s.Outputs {
			got += fmt.Sprintf("%s=%d ", o.Label, o.Code)
		}
		if !matches(got, err, want) {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestCell(t *testing.T) {
	const same = "0.400"
	for text, want := range map[string]string{
		cleanCell: same,
		"U (V),T (%)\nV,%\n1,0.2\n2,5\n3,40\n4,90\n5,100\n":                                           same,
		"Cell 7, measured\nT (%);U (mV)\n100;5000\n90;4000\n40;3000\n5;2000\n0,2;1000\nend of data\n": same,
		"1 0.2%\n2 5%\n3 40%\n4 90%\n5 100%\n":                                                        same,
		"V,Luminance (cd/m2)\n1,2.4\n2,60\n3,480\n4,\"1,080\"\n5,\"1,200\"\n":                         same,
		"V,1,2,3,4,5\nT,0.002,0.05,0.4,0.9,1\n":                                                       same,
		book([][]any{{"V", "T"}, {1, 0.002}, {2, 0.05}, {3, 0.4}, {4, 0.9}, {5, 1}}):                  same,
		strings.Replace(cleanCell, "0.4", "", 1):                                                      `t:4: transmittance "" is not a number`,
		strings.Replace(cleanCell, "0.4", "40%", 1):                                                   "t:4: transmittance \"40%\": it is in %",
		strings.Replace(cleanCell, "5,1", "5000,1", 1):                                                "If the values are in mV",
		strings.Replace(cleanCell, "voltage,transmittance", "Helligkeit,Spannung", 1):                 "the headers are not known",
	} {
		var p panel.Panel
		_, err := Cell(file(text), table.Options{}, &p)
		got := ""
		if err == nil {
			got = fmt.Sprintf("%.3f", math.Abs(p.Cell.Light(3)/p.Cell.Light(5)))
		}
		if !matches(got, err, want) {
			t.Errorf("%.80q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestDriver(t *testing.T) {
	const same = "{[0 1 3] [2390 2200 2200]}"
	for text, want := range map[string]string{
		cleanDriver:                                             same,
		"Gray;R (kΩ)\n0;\n1;2,39\n3;4,4\n":                      same,
		"grey,kohm\n3,4.4\n1,2.39\n0,-\n":                       same,
		"pin,grey,ohm\nV0,0,2.39k\nV1,1,2200\n,2,2200\nV2,3,\n": same,
		"0\n1\n3\n":                           "{[0 1 3] []}",
		"0,1,3\n":                             "{[0 1 3] []}",
		"grey,ohm\n0,1\n1,2\n3,3\n":           "t:4: 3 grey levels have 2 resistances",
		"grey,ohm\n0,1\n1,\n3,\n":             "t:3: ohm \"\" is not a number",
		"grey\n0\n31\n15\n63\n":               "t:4: grey level 15 follows 31",
		"grey\n1\n63\n":                       "allowed: 0, which is black",
		"grey\n0\n1.5\n3\n":                   "t:3: grey level \"1.5\"",
		"grey,pin\n0,V0\n1,V1\n2,\n3,V2\n":    "{[0 1 3] []}",
		"grey,name\n0,black\n32,\n63,white\n": "t:3: grey level 32 has no pin name",
		"grey,Widerstand\n0,1\n1,2\n3,\n":     `warns: "Widerstand" on line 1 were passed over`,
	} {
		if d, said, err := Driver(file(text), table.Options{}); !matches(fmt.Sprint("{", d.Greys, d.StepOhms, "}", strings.Join(said.Warnings, "")), err, want) {
			t.Errorf("%q: got %v, %v; want %s", text, d, err, want)
		}
	}
}
