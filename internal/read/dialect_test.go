package read

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

// TestMain seeds rapid. The flags -rapid.seed and -rapid.checks still override it.
func TestMain(m *testing.M) {
	checks := testtool.Size("300", "1500")
	err := cmp.Or(flag.Set("rapid.seed", "8708"), flag.Set("rapid.checks", checks),
		flag.Set("rapid.nofailfile", "true"))
	if err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func pick[T any](t *rapid.T, name string, from ...T) T { return rapid.SampledFrom(from).Draw(t, name) }

// drawCells writes a table in a random layout.
func drawCells(t *rapid.T, millivolts []int, decimalComma bool) (rows [][]string) {
	label := pick(t, "label", "V%d", "VREF%d", "gma%d", "Gamma %d", "VGMA%d", "OUT%d")
	unit := pick(t, "unit", "none", "header", "column", "value")
	name := "V"
	if unit != "none" {
		name = pick(t, "unit name", "V", "mV")
	}
	line := func(pin, label, function string, mv int) []string {
		value := strconv.Itoa(mv)
		if name == "V" {
			value = fmt.Sprintf("%.3f", float64(mv)/1000)
		}
		if decimalComma {
			value = strings.Replace(value, ".", ",", 1)
		}
		if unit == "value" {
			value += pick(t, "gap", "", " ", "\u00a0") + name
		}
		return []string{pin, label, function, value, name}
	}
	for i, mv := range millivolts {
		rows = append(rows, line(strconv.Itoa(40-i), fmt.Sprintf(label, i+1), "Gamma input", mv))
	}
	if pick(t, "rails", false, true) {
		rows = append(rows, line("1", "AVDD", "Analog supply", 16000), line("2", "VGL", "Gate off", -7000), line("3", "VDD", "Logic", 3300))
	}
	header := []string{"Pin", pick(t, "channel", "Symbol", "NAME", "channel"), "Function", pick(t, "voltage", "Typ.", "Voltage", "target"), "Unit"}
	if unit == "header" {
		header[3] += " (" + name + ")"
	}
	rows = append([][]string{header}, rapid.Permutation(rows).Draw(t, "rows")...)
	columns := slices.DeleteFunc([]int{0, 1, 2, 3, 4}, func(c int) bool {
		return c == 4 && unit != "column" || (c == 0 || c == 2) && pick(t, "drop", false, true)
	})
	columns = rapid.Permutation(columns).Draw(t, "columns")
	for i, row := range rows {
		rows[i] = nil
		for _, c := range columns {
			rows[i] = append(rows[i], row[c])
		}
	}
	return rows
}

func drawText(t *rapid.T, rows [][]string, delimiter string) string {
	lines := []string{pick(t, "title", "", "Panel LA070, rev 2", "# a comment, with 9.1 in it", "Réglage")}
	quote, tail := pick(t, "quote", "", `"`), strings.Repeat(delimiter, pick(t, "tail", 0, 2))
	for i, row := range rows {
		switch delimiter {
		case "|":
			if lines = append(lines, "| "+strings.Join(row, " | ")+" |"); i == 0 {
				lines = append(lines, strings.Repeat("|---", len(row))+"|")
			}
		case " ":
			line := ""
			for _, cell := range row {
				line += fmt.Sprintf("%-16s", cell)
			}
			lines = append(lines, line)
		default:
			lines = append(lines, quote+strings.Join(row, quote+delimiter+quote)+quote+tail)
		}
		if rapid.IntRange(0, 9).Draw(t, "blank") == 9 {
			lines = append(lines, "")
		}
	}
	text := strings.Join(lines, pick(t, "line end", "\n", "\r\n", "\r"))
	switch encoding := pick(t, "encoding", "utf-8", "mark", "utf-16le", "utf-16be", "cp1252"); encoding {
	case "mark":
		return "\ufeff" + text
	case "utf-16le", "utf-16be":
		return encode(encoding, "\ufeff"+text)
	default:
		return encode(encoding, text)
	}
}

func TestRandomDialectsReadBackEqual(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		millivolts := rapid.SliceOfN(rapid.IntRange(100, 15400), 2, 18).Draw(t, "mV")
		if slices.Sort(millivolts); pick(t, "falling", false, true) {
			slices.Reverse(millivolts)
		}
		delimiter := pick(t, "delimiter", ",", ";", "\t", "|", " ")
		text := drawText(t, drawCells(t, millivolts, delimiter != "," && pick(t, "decimal comma", false, true)), delimiter)
		got, err := targets(text, table.Options{})
		if err != nil || !slices.EqualFunc(volts(got), millivolts, func(v float64, mv int) bool { return v == float64(mv)/1000 }) {
			t.Fatalf("%q\ngot %v, %v", text, got.Targets, err)
		}
	})
}

func addSeeds(f *testing.F, more ...string) {
	for _, text := range savedForms {
		more = append(more, text)
	}
	for text := range refused {
		more = append(more, text)
	}
	for _, c := range cases(f) {
		more = append(more, c.text)
	}
	for _, text := range more {
		if len(text) < 1000 {
			f.Add([]byte(text))
		}
	}
}

func checkError(t *testing.T, err error) {
	if err != nil && !strings.HasPrefix(err.Error(), "t") {
		t.Errorf("the error does not name the file: %v", err)
	}
}

// What is read must be numbers, and the same with Windows line ends.
func FuzzTargets(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := targets(string(data), table.Options{})
		if checkError(t, err); err != nil {
			return
		}
		for _, v := range volts(got) {
			if v != v {
				t.Errorf("a target is NaN")
			}
		}
		if !slices.ContainsFunc(data, func(b byte) bool { return b > 126 || b < ' ' && b != '\n' && b != '\t' }) {
			again, err := targets(strings.ReplaceAll(string(data), "\n", "\r\n"), table.Options{})
			if err != nil || !slices.Equal(volts(got), volts(again)) {
				t.Errorf("%v, but with CRLF %v, %v", got.Targets, again.Targets, err)
			}
		}
	})
}

func FuzzOtherTables(f *testing.F) {
	addSeeds(f, "grey,vcom (mV),flicker (dB)\n64,6400,-30\n64,6500,-50\n", "# tapgen-ramp: black=0 white=4 complete=true\n4,9\n2,3\n0,1\n4,9\n")
	addSeeds(f, "channel,tap\nVOUT1,7\nVOUT2,0x76\n", "chip,pin,code\n0,OUTA,7AEh\n1,OUTA,3\n", "int a[2] = {0x10, 7};", "REFH = 9 V\nreg,code,output_v\n0,9,1.5\n1,3,0.5\n", cleanCell, cleanDriver, "grey,ohm,pin\n0,1k,V0\n1,2k,\n2,,V1\n")
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := File{"t", data}.Decode("")
		if checkError(t, err); err != nil {
			return
		}
		_, err = Settings(s, table.Options{}, design.Options{Part: builtin("el5226")})
		checkError(t, err)
		_, _ = Ramp(s, table.Options{}, Levels{})
		_, err = Flicker(s, table.Options{}, Levels{}, tenMVEach)
		checkError(t, err)
		_, err = Cell(s, table.Options{}, &panel.Panel{})
		checkError(t, err)
		d, _, err := Driver(s, table.Options{})
		if checkError(t, err); err == nil && (d.Greys[0] != 0 || !slices.IsSorted(d.Greys)) {
			t.Errorf("accepted %v", d)
		}
	})
}

// Workbooks are fuzzed inside their archive, whose checksums would stop any change.
func FuzzSheet(f *testing.F) {
	f.Add("Name,Typ,Tol;V1,{mV}9100,{%}0.01;{struck}V2,=ROUND(B2/2);V3,{raised}1,{hidden column}2", `<mergeCell ref="C2:C3"/>`)
	f.Add("Name,V1,V2;Typ,9,1;Unit,V", `<mergeCell ref="B3:C3"/><sheetData><row r="9"><c t="s"><f t="shared" si="0"/></c></row></sheetData>`)
	f.Fuzz(func(t *testing.T, cells, more string) {
		_, err := targets(sheetOf(sample{text: cells}.rows(), more), table.Options{Ledger: func(table.Ledger) {}})
		checkError(t, err)
	})
}
