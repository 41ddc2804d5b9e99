package read

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
)

func targets(text string, o table.Options) (design.Table, error) {
	s, err := File{"t", []byte(text)}.Decode(o.Encoding)
	if err != nil {
		return design.Table{}, err
	}
	t, err := Targets(s, o, Known{})
	return t.Table, err
}

// worded returns an error's message as the command line gives it.
func worded(err error) string { return say.Word(err, say.Flag) }

func volts(t design.Table) (v []float64) {
	for _, target := range t.Targets {
		v = append(v, target.Volts)
	}
	return v
}

func encode(name, text string) string {
	e, err := textenc.Lookup(name)
	if err == nil {
		text, err = e.NewEncoder().String(text)
	}
	if err != nil {
		panic(err)
	}
	return text
}

// book makes a workbook from sheets of rows. A string that starts with = is a formula without a value.
func book(sheets ...[][]any) string {
	f := excelize.NewFile()
	rounded, _ := f.NewStyle(&excelize.Style{NumFmt: 1})
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, _ = f.NewSheet(name)
		_ = f.SetColStyle(name, "A:F", rounded)
		for r, row := range rows {
			for c, value := range row {
				cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
				if text, ok := value.(string); ok && strings.HasPrefix(text, "=") {
					_ = f.SetCellFormula(name, cell, text[1:])
				} else {
					_ = f.SetCellValue(name, cell, value)
				}
			}
		}
	}
	packed, _ := f.WriteToBuffer()
	return packed.String()
}

const clean = "channel,voltage\nV1,9.1\nV2,7.13\nV3,2.78\nV4,0.7\n"

var cleanSheet = [][]any{{"channel", "voltage"}, {"V1", 9.1}, {"V2", 7.13}, {"V3", 2.78}, {"V4", 0.7}}

func relabel(labels ...string) string {
	return strings.NewReplacer("V1", labels[0], "V2", labels[1], "V3", labels[2], "V4", labels[3]).Replace(clean)
}

func reheaded(header string) string { return strings.Replace(clean, "channel,voltage", header, 1) }

// Each of these is the clean table.
var savedForms = map[string]string{
	"tsv":                  strings.ReplaceAll(clean, ",", "\t"),
	"runs of tabs":         "channel\tvoltage\nV1\t\t9.1\nV2\t\t7.13\nV3\t2.78\nV4\t\t0.7\n",
	"single spaces":        strings.ReplaceAll(clean, ",", " "),
	"aligned":              "Gamma table, rev 2\n\nSymbol    Voltage (V)\n-------   -----------\nGamma 1   9.1 V\nGamma 2   7.13 V\nGamma 3   2.78 V\nGamma 4   0.7 V\n",
	"aligned with gaps":    "Pin  Symbol  Function         Min  Typ   Max  Unit\n1    GND     Ground\n2    V1      Gamma reference       9.1        V\n3    V2      Gamma reference       7.13       V\n4    V3      Gamma reference       2.78       V\n5    V4      Gamma reference       0.7        V\n",
	"pasted from a PDF":    "Symbol Min. Typ. Max. Unit\nV1 - 9.1 - V\nV2 - 7.13 - V\nV3 - 2.78 - V\nV4 - 0.7 - V\nNote 1: measured at 25 degrees\n",
	"spaces and commas":    "V1  9,1\nV2  7,13\nV3  2,78\nV4  0,7\n",
	"markdown":             "## Gamma\n\n| **Name** | Target |\n|:--|--:|\n| `V1` | 9.1 |\n| V2 | 7.13 |\n| V3 | 2.78 |\n| V4 | 0.7 |\n",
	"markdown, no edges":   "Name | Target\n--- | ---\nV1 | 9.1\nV2 | 7.13\nV3 | 2.78\nV4 | 0.7\n",
	"utf-8 mark":           "\ufeff" + clean,
	"utf-16le":             encode("utf-16le", "\ufeff"+clean),
	"utf-16be":             encode("utf-16be", "\ufeff"+clean),
	"utf-16, no mark":      encode("utf-16le", clean),
	"western":              encode("cp1252", "Réglage à 25 °C\n"+strings.ReplaceAll(clean, ",", ",\u00a0")),
	"gbk":                  encode("gbk", "伽马电压表\n"+reheaded("符号,电压")),
	"big5":                 encode("big5", "許功蓋\n"+reheaded("符號,電壓")),
	"shift-jis":            encode("shift_jis", "ガンマ表\n"+strings.Replace(clean, "9.1", "９．１", 1)),
	"euc-kr":               encode("euc-kr", "감마\n"+reheaded("채널,전압")),
	"crlf":                 strings.ReplaceAll(clean, "\n", "\r\n"),
	"cr":                   strings.ReplaceAll(clean, "\n", "\r"),
	"semicolons":           "channel;voltage\nV1;9,100\nV2;7,130\nV3;2,780\nV4;0,700\n",
	"sep line":             "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
	"quotes":               "\"channel\",\"voltage\",\"note\"\n\"V1\",\"9,1\",\"two\nlines, too\"\nV2, \"7.13\",7\" panel\nV3,2.78\nV4,0.7",
	"full width":           "channel，voltage\nＶ１，９．１\nV2，7.13\nV3,2.78\nV4,0.7\n",
	"unicode minus":        "channel,voltage\nAVDD,10\nVGL,−7\nV1,AVDD−0.9\nV2,7.13\nV3,2.78\nV4,0.7\n",
	"titles":               "Panel X, 7 inch\nRev,2\n\n" + clean + "\nNotes: all values at 25 C\n",
	"title like header":    "Voltage\nV1,9.1\nV2,7.13\nV3,2.78\nV4,0.7\n",
	"comments":             "# made up\nchannel,voltage\nV1,9.1 # top\n\n,\n// middle\nV2,7.13\n#V9,5\nV3,2.78\nV4,0.7\n",
	"row numbers":          "#,Symbol,Typ\n1,V1,9.1\n2,V2,7.13\n3,V3,2.78\n4,V4,0.7\n",
	"ragged":               "channel,voltage,note,,\nV1,9.1\nV2,7.13,x,,\nV3,2.78,,,,,\nV4,0.7,y,z\n",
	"page break":           strings.Replace(clean, "V3", "channel,voltage\nV3", 1),
	"total row":            clean + "Total,19.71\n",
	"no header":            "V1,9.1\nV2,7.13\nV3,2.78\nV4,0.7\n",
	"no header, units":     "7,V1,9100,mV\n8,V2,7130,mV\n9,V3,2780,mV\n10,V4,700,mV\n",
	"no header, numbers":   "3,2.78\n1,9.1\n2,7.13\n4,0.7\n",
	"unknown header":       reheaded("Kanal,Spannung"),
	"half known header":    reheaded("Symbol,Panel A"),
	"bare column":          "9.1\n7.13\n2.78\n0.7\n",
	"bare, titled":         "Gamma of the 7 inch panel\nVoltage\n9,1\n7,13\n2,78\n0,7\n",
	"bare, commas":         "9,10\n7,13\n2,78\n0,70\n",
	"one row":              "9.1,7.13,2.78,0.7\n",
	"one row, spaces":      "9.1 7.13 2.78 0.7\n",
	"one row, semicolon":   "9,1;7,13;2,78;0,7\n",
	"across":               "V1,V2,V3,V4\n9.1,7.13,2.78,0.7\n",
	"across, headed":       "Panel\nSymbol\tV2\tV1\tV3\tV4\nTyp.\t7130\t9100\t2780\t700\nUnit\tmV\tmV\tmV\tmV\n",
	"across, numbered":     "1,2,3,4\n9.1,7.13,2.78,0.7\n",
	"two header rows":      "Symbol,Values,,,Unit\n,Min,Typ,Max,\nV1,,9.1,,V\nV2,,7.13,,V\nV3,,2.78,,V\nV4,,0.7,,V\n",
	"units row":            "channel,voltage\n-,mV\nV1,9100\nV2,7130\nV3,2780\nV4,700\n",
	"unit in header":       "Name,Voltage (mV)\nV1,\"9,100\"\nV2,7130\nV3,2780\nV4,700\n",
	"unit on value":        "Name,V\nV1,9.1V\nV2,7130 mV\nV3,2.78 v\nV4,7e-1\n",
	"relative":             "Symbol,Typ\nV1,AVDD-0.9\nV2,0.713AVDD\nV3,AVDD/2 - 2220mV\nV4,GND+0.7\nVDDA,10\n",
	"supply in title":      "AVDD = 10 V\nSymbol,Typ\nV1,0.91*AVDD\nV2,7.13\nV3,2.78\nV4,0.7\n",
	"pin numbers":          "Pin,Name,Voltage\n4,V1,9.1\n9,V2,7.13\n2,V3,2.78\n7,V4,0.7\n",
	"shuffled, gaps":       "channel,voltage\nV7,2.78\nV0,9.1\nV14,0.7\nV2,7.13\n",
	"VREF":                 relabel("vref1", "VREF2", "Vref3", "VREF_4"),
	"GMA":                  relabel("GMA1", "GMA2", "GMA3", "GMA4"),
	"VGMA":                 relabel("VGMA1", "VGMA2", "VGMA3", "VGMA4"),
	"VGAMA":                relabel("VGAMA1", "VGAMA2", "VGAMA3", "VGAMA4"),
	"GM":                   relabel("GM1", "GM2", "GM9", "GM10"),
	"VOUT":                 relabel("VOUT1", "VOUT2", "VOUT3", "VOUT4"),
	"OUT0":                 relabel("OUT0", "OUT1", "OUT2", "OUT3"),
	"OUTA":                 "channel,voltage\nOUTB,7.13\nOUTA,9.1\noutd,0.7\nOUTC,2.78\n",
	"grey levels":          relabel("VH0", "VH64", "VL64", "VL0"),
	"own numbered labels":  "channel,voltage\nVG2,7.13\nVG1,9.1\nVG4,0.7\nVG3,2.78\n",
	"own labels":           relabel("white+", "black+", "black-", "white-"),
	"halves":               "Symbol,Typ,,Symbol,Typ,Unit\nV1,9100,,V4,700,mV\nV2,7130,,V3,2780,mV\nTotal,16230,,,3480\n",
	"halves, no header":    "V1,9.1,V3,2.78\nV2,7.13,V4,0.7\n",
	"halves by grey level": "Grey,Symbol,Positive,Symbol,Negative\n255,VH255,9.1,VL255,0.7\n0,VH0,7.13,VL0,2.78\n",
	"halves from black":    "Name,Typ,Name,Typ\nblack+,7.13,black-,2.78\nwhite+,9.1,white-,0.7\n",
	"wrapped":              "V1,V2,V3\n9.1,7.13,2.78\nV4\n0.7\n",
	"brackets":             "Symbol,Typ,Note\nV1,(9.1),(1)\nV2,(7.13 V),\nV3,(2780) mV,2\nV4,0.7,\n",
	"shares":               "AVDD = 10 V\nSymbol,V/AVDD\nV1,0.91\nV2,0.713\nV3,0.278\nV4,0.7 V\n",
	"shares in per cent":   "Symbol,Voltage (% of AVDD)\nAVDD,10 V\nV1,91\nV2,71.3%\nV3,27.8\nV4,7\n",
	"shares by unit":       "Symbol,Typ,Unit\nAVDD,10,V\nV1,0.91,x AVDD\nV2,0.713,AVDD\nV3,2.78,V\nV4,0.7,V\n",
	"unit in title":        "Unit: mV\nSymbol,Typ\nV1,9100\nV2,7130\nV3,2780\nV4,700\n",
	"beside grey levels":   "Symbol,Grey level,Gamma voltage,Error (mV)\nV1,255,9.1,1\nV2,0,7.13,2\nV3,0,2.78,1.5\nV4,255,0.7,0\n",
	"sections":             "Name,Voltage\nPositive polarity,\nwhite pos,9.1\nblack pos,7.13\nNegative polarity,\nblack neg,2.78\nwhite neg,0.7\n",
	"workbook":             book(cleanSheet),
	"workbook, cover":      book([][]any{{"Gamma study"}, {"Rev", 2}}, slices.Concat([][]any{{"Title"}, {}}, cleanSheet)),
	"workbook, formulas":   book([][]any{{nil, "Name", "Typ"}, {nil, "V1", "=7+2.1"}, {nil, "V2", "7,13"}, {nil, "V3", "=C5+2.08"}, {nil, "V4", 0.7}}),
	"workbook, across":     book([][]any{{"V1", "V2", "V3", "V4"}, {9.1, 7.13, 2.78, 0.7}}),
}

func TestSavedFormsEqualTheCleanFile(t *testing.T) {
	want, err := targets(clean, table.Options{})
	if err != nil || !slices.Equal(volts(want), []float64{9.1, 7.13, 2.78, 0.7}) {
		t.Fatal(want, err)
	}
	for name, text := range savedForms {
		got, err := targets(text, table.Options{})
		if err != nil || !slices.Equal(volts(got), volts(want)) || got.Warnings != nil ||
			slices.ContainsFunc(got.Targets, func(t design.Target) bool { return t.CurrentMA != nil || t.ToleranceMV != nil }) {
			t.Errorf("%s: %v, %q, %v", name, got.Targets, got.Warnings, err)
		}
	}
}

// Each of these must be refused with the message, since any reading could be wrong.
var refused = map[string]string{
	"channel,voltage\n1,9.1\n2,5\n3;1\n":                        "t:4: 3;1 has no voltage",
	"Symbol,Typ\nGND,0\nVG1,9.1\nVG2,5\nVG3,\nVG4,1\n":          "t:5: VG3 has no voltage",
	"channel,voltage,current_ma\nV1,14,4\nV2,7.1\nV3,2.5\n":     `t:2: "14,4" looks like one number`,
	"channel,voltage\nV1,14,4\nV2,7.1\n":                        `t:2: "14,4" looks like one number`,
	"channel,voltage,note\nV1,14,4\nV2,7.1,x\nV3,2.0\n":         `t:2: "14,4" looks like one number`,
	"channel;voltage\nV1;9,1;3\nV2;7,1\n":                       "t:2: it has 3 cells but the header has 2",
	"V1,9,10\nV2,7,13\n":                                        "t:1: 2 columns of numbers",
	"1,14\n2,12\n3,9\n":                                         `t:1: "1,14" could be one number`,
	"channel;mV\nV1;9,100\nV2;700\n":                            "could be 9.1000 or 9100",
	"channel,voltage\nV1,9100\nV2,700\n":                        "If the values are in mV",
	"channel,voltage (mV)\nV1,9.1\nV2,0.7\n":                    "check the unit",
	"Name,Typ (V),Unit\nV1,9.1,mV\nV2,1,V\n":                    "give one unit",
	"Name,Typ,Unit\nV1,9100,mV\nV2,20,\n":                       `t:3: V2 has voltage "20": it has no unit`,
	"Name,Typ,Unit\nV1,9.1,mA\nV2,1,V\n":                        "it is in mA",
	"channel,voltage\nV1,9.1²\nV2,1\n":                          "not a number",
	"channel,voltage\nV1,9.1\nV2,\nV3,1\n":                      "t:3: V2 has no voltage",
	"channel,voltage\nV1,9.1\nV2,1\nV3,TBD\n":                   `t:4: V3 has voltage "TBD"`,
	"Nr,Wavelength\n1,14.2\n2,3.1\n":                            "names something else",
	"channel,voltage\nV1,NaN\nV2,1\n":                           "not a number",
	"channel,voltage\nV1,9.1\n,5\nV3,1\n":                       "t:3: \"\", with \"5\", may or may not",
	"channel,voltage\nblack,9.1\nmid,5\nwhite,\n":               "t:4: white has no voltage",
	"channel,voltage\nV1,9.1\nv01,8\n":                          "repeated, first on line 2",
	"9.1O\n7.13\n2.78\n":                                        `t:1: V1 has voltage "9.1O"`,
	"9.1\n7.13\n#REF!\n":                                        `"#REF!"`,
	"9.1\n7.13\n---\n0.7\n":                                     `t:3: V3 has voltage "---"`,
	"9.1\nsee note\n2.78\n":                                     "t:2: ",
	"Symbol,Typ\nGND,0\nVREF1,9\nVREF2,8\nVRFE3,7\n":            `t:5: "VRFE3", with "7", may or may not`,
	"Symbol,Typ\nGND,0\nVREF1,9\nMID,8\nVREF3,7\n":              "may or may not",
	"Symbol,Typ\nGND,0\nVREF1,9\nVREF2,8\nVREF3*,\n":            "t:5: VREF3* has no voltage",
	"V1,9.1\nchannel,voltage\nV2,7\nV3,2\n":                     "t:1: \"V1 9.1\" looks like a gamma row",
	"Symbol,Typ,Typ\nV1,9,3\nV2,8,2\n":                          "could be the voltage",
	"Symbol,Panel A,Panel B\nV1,9.1,9.2\nV2,8.1,8.2\n":          "--columns",
	clean + "Symbol,Typ (mV)\nV5,30\n":                          "t:6: a second table",
	"Symbol,Typ,Unit\nV1,9,V\nV2,8,\"\nV3,7,\"\nV4,6,V\n":       "t:3: a quote opens",
	"Symbol Min Typ Max\nV1 9.0 9.1\nV2 7.0 7.1 7.2\n":          "t:2: its cells do not line up",
	"Symbol,Typ\nV1,AVDD-0.1\nV2,1\n":                           "give --vdd",
	"Symbol,Typ\nAVDD,10\nV1,VDD-0.1\nV2,1\n":                   "write AVDD",
	"Symbol,Typ\nAVDD,10\nAVDD,12\nV1,9\nV2,1\n":                "t:3: AVDD is 12 V here but 10 V on line 2",
	"Symbol,Min,Typ,Max\nV1,9.2,9.1,9.3\nV2,,1,\n":              "min under the target",
	"channel,voltage,current\nV1,9.1,4\nV2,1,2\n":               "it has no unit",
	"channel,tap\nV1,40\nV2,10\n":                               "`tapgen check` reads it",
	encode("gbk", "channel,voltage\n伽马甲,9.1\n伽马乙,1\n"):          "t:2: the file is not UTF-8",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR":                       "binary file",
	"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                          "save it as XLSX",
	"\n \n":                                                     "the file is empty",
	"Dear all,\nno table here\n":                                "no table was found",
	book(cleanSheet)[:2000]:                                     "damaged",
	rezip(book(cleanSheet), `<row r="4"`, `<row r="4" <`):       "damaged",
	book(cleanSheet, cleanSheet):                                "choose one with --sheet",
	book([][]any{{"Name", "V"}, {"V1", "=NOPE(1)"}, {"V2", 1}}): `t[Sheet1]:2: V1 has voltage "=NOPE(1)"`,
}

// rezip replaces text in a workbook's first sheet.
func rezip(packed, old, new string) string {
	in, _ := zip.NewReader(strings.NewReader(packed), int64(len(packed)))
	var b bytes.Buffer
	out := zip.NewWriter(&b)
	for _, f := range in.File {
		var content bytes.Buffer
		r, _ := f.Open()
		_, _ = content.ReadFrom(r)
		text := content.String()
		if f.Name == "xl/worksheets/sheet1.xml" {
			text = strings.Replace(text, old, new, 1)
		}
		w, _ := out.Create(f.Name)
		_, _ = w.Write([]byte(text))
	}
	_ = out.Close()
	return b.String()
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	for text, want := range refused {
		if got, err := targets(text, table.Options{}); err == nil || !strings.Contains(worded(err), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.80q: got %v, %v; want %q", text, got.Targets, err, want)
		}
	}
}

func TestOptionsSettleDoubts(t *testing.T) {
	columns := func(text string) table.Options {
		choices, err := ParseColumns(text)
		if err != nil {
			t.Fatal(err)
		}
		return table.Options{Columns: choices}
	}
	const two = "Symbol,Panel A,Panel B\nV1,9.1,9.2\nV2,8.1,8.2\n"
	for i, c := range []struct {
		text string
		o    table.Options
		want string
	}{
		{two, columns("voltage=Panel B"), "V1 9.2"},
		{two, columns("channel=1,voltage=2"), "V1 9.1"},
		{two, columns("channel,-,voltage"), "V1 9.2"},
		{"V1,9.1,9.2\nV2,8.1,8.2\n", columns("voltage=3"), "V1 9.2"},
		{"1,14\n2,12\n3,9\n", columns("channel,voltage"), "1 14"},
		{"Symbol,Min,Typ,Max\nV1,9,9.1,9.2\nV2,1,2,3\n", columns("voltage=Max"), "V1 9.2"},
		{encode("gbk", "channel,voltage\n伽马甲,9.1\n伽马乙,1\n"), table.Options{Encoding: "GBK"}, "伽马甲 9.1"},
		{book(cleanSheet, [][]any{{"V1", 5.5}, {"V2", 1}}), table.Options{Sheet: "sheet2"}, "V1 5.5"},
	} {
		got, err := targets(c.text, c.o)
		if err != nil || fmt.Sprint(got.Targets[0].Label, " ", got.Targets[0].Volts) != c.want {
			t.Errorf("case %d: %v, %v; want %s", i, got.Targets, err, c.want)
		}
	}
	if _, err := targets(two, columns("voltage=Panel C")); err == nil || !strings.Contains(err.Error(), "not there") {
		t.Errorf("a missing column: %v", err)
	}
}

func TestCurrentsAndTolerances(t *testing.T) {
	got, err := targets("Name,Min,Typ,Max,Load (µA),Tol\nV1,9.05,9.1,9.2,4300,\nV2,-,7.13,-,−2 mA,±1%\nV3,,2.78±0.02,,,\nV4,,0.7,,,5mV\n", table.Options{})
	want := []design.Target{
		{Label: "V1", Volts: 9.1, CurrentMA: new(4.3), ToleranceMV: new(50.0), Line: 2},
		{Label: "V2", Volts: 7.13, CurrentMA: new(-2.0), ToleranceMV: new(71.3), Line: 3},
		{Label: "V3", Volts: 2.78, ToleranceMV: new(20.0), Line: 4},
		{Label: "V4", Volts: 0.7, ToleranceMV: new(5.0), Line: 5},
	}
	if diff := cmp.Diff(want, got.Targets); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestWholeVoltsBesideOneCurrent(t *testing.T) {
	got, err := targets("channel,voltage,current_ma\nV1,12,16\nV2,5,\nV3,1,\n", table.Options{})
	if err != nil || got.Targets[0].Volts != 12 || *got.Targets[0].CurrentMA != 16 {
		t.Error(got.Targets, err)
	}
}

func TestPinTableInEveryDelimiter(t *testing.T) {
	f, err := Open("../../testdata/pin-table.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, delimiter := range []string{",", "\t", ";", " | "} {
		got, err := targets(strings.ReplaceAll(string(f.Data), ",", delimiter), table.Options{})
		if err != nil || !slices.Equal(volts(got), []float64{9.1, 8.8, 7.13, 6.24, 5.42, 4.77, 3.82, 2.78, 1, 0.7}) || *got.SupplyV != 10 || *got.VCOMV != 4 ||
			got.Warnings != nil || !strings.Contains(strings.Join(got.Notes, " "), "VGL (line 2), VDD (line 3), GND (line 4), NC (line 13), VGH (line 19)") {
			t.Errorf("%q: %+v, %v", delimiter, got, err)
		}
	}
}

func TestGuessesAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(clean, "V2", "=2+2", 1):    `"=2+2" on line 3 is not like the other labels`,
		strings.Replace(clean, "9.1", "9.1,V5", 1): `"V5" on line 2 looks like another row's label`,
		clean + "VBL,12\n":                         `"VBL" on line 6 has a value`,
		clean + "VDD,12\n":                         "VDD = 12 V on line 6 was not taken",
		clean + "AVDD,TBD\n":                       "Line 6 names the analog supply",
	} {
		if got, err := targets(text, table.Options{}); err != nil || len(got.Targets) != 4 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], want) {
			t.Errorf("%q: %v, %q, %v", text, got.Targets, got.Warnings, err)
		}
	}
}

func TestLimits(t *testing.T) {
	dir := t.TempDir()
	for want, content := range map[string]string{
		"larger than 16 MB":          strings.Repeat("x", MaxBytes+1),
		"more than 4 MB of text":     strings.Repeat("x", 4<<20+1),
		"more than 200,000 cells":    strings.Repeat("V1,1,2,3\n", 60_000),
		"the file is empty":          "",
		"more than 100,000 rows":     strings.Repeat("V1,1\n", 100_001),
		"allowed: 16,384 columns":    strings.Repeat("1,", 20_000),
		"unpacks to more than 24 MB": rezip(book(cleanSheet), "<sheetData>", "<sheetData>"+strings.Repeat(" ", 24<<20)),
		"100,000 rows, which":        rezip(book(cleanSheet), "</sheetData>", strings.Repeat("<row><c><v>1</v></c></row>", 100_000)+"</sheetData>"),
	} {
		path := filepath.Join(dir, "t")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		f, err := Open(path)
		if err == nil {
			_, err = targets(string(f.Data), table.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "is a directory") {
		t.Errorf("a directory: %v", err)
	}
}

func BenchmarkTargets(b *testing.B) {
	for _, rows := range []int{5_000, 50_000} {
		text := "Pin,Symbol,Function,Typ\n1,V1,Gamma,9.1\n2,V2,Gamma,1.5\n" + strings.Repeat("3,NC,No connection,\n", rows-3)
		b.Run(fmt.Sprint(rows, "rows"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := targets(text, table.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
