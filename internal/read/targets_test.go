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

func reheaded(header string) string { return strings.Replace(clean, "channel,voltage", header, 1) }

// Each of these is the clean table, in bytes that a case in testdata cannot have.
var savedForms = map[string]string{
	"utf-8 mark":         "\ufeff" + clean,
	"utf-16le":           encode("utf-16le", "\ufeff"+clean),
	"utf-16be":           encode("utf-16be", "\ufeff"+clean),
	"utf-16, no mark":    encode("utf-16le", clean),
	"western":            encode("cp1252", "Réglage à 25 °C\n"+strings.ReplaceAll(clean, ",", ",\u00a0")),
	"gbk":                encode("gbk", "伽马电压表\n"+reheaded("符号,电压")),
	"big5":               encode("big5", "許功蓋\n"+reheaded("符號,電壓")),
	"shift-jis":          encode("shift_jis", "ガンマ表\n"+strings.Replace(clean, "9.1", "９．１", 1)),
	"euc-kr":             encode("euc-kr", "감마\n"+reheaded("채널,전압")),
	"crlf":               strings.ReplaceAll(clean, "\n", "\r\n"),
	"cr":                 strings.ReplaceAll(clean, "\n", "\r"),
	"quotes":             "\"channel\",\"voltage\",\"note\"\n\"V1\",\"9,1\",\"two\nlines, too\"\nV2, \"7.13\",7\" panel\nV3,2.78\nV4,0.7",
	"workbook":           book(cleanSheet),
	"workbook, cover":    book([][]any{{"Gamma study"}, {"Rev", 2}}, slices.Concat([][]any{{"Title"}, {}}, cleanSheet)),
	"workbook, formulas": book([][]any{{nil, "Name", "Typ"}, {nil, "V1", "=7+2.1"}, {nil, "V2", "7,13"}, {nil, "V3", "=C5+2.08"}, {nil, "V4", 0.7}}),
	"workbook, across":   book([][]any{{"V1", "V2", "V3", "V4"}, {9.1, 7.13, 2.78, 0.7}}),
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
	encode("gbk", "channel,voltage\n伽马甲,9.1\n伽马乙,1\n"):          "t:2: the file is not UTF-8",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR":                       "binary file",
	"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                          "save it as XLSX",
	"\n \n":                                                     "the file is empty",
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
