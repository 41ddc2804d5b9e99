package read

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/panel"
)

var (
	slipFlag = flag.Int("slips", 0, "how many damaged tables to try, if not the usual number")
	slipSeed = flag.Uint64("seed", 11, "which of them")
)

func slipCount() int { return cmp.Or(*slipFlag, testtool.Size(600, 6000)) }

// A sample is a valid table, and a reader that gives all that a result can depend on.
type sample struct {
	text   string // rows between semicolons; the first is the header
	values []int  // the columns that are read as numbers
	plain  bool   // it can do without its header
	read   func(table.Source, table.Options) (result string, warnings []string, err error)
}

func readTargets(f table.Source, o table.Options) (result string, warnings []string, err error) {
	t, err := Targets(f, o, Known{})
	if err != nil {
		return "", nil, err
	}
	r, err := design.Solve(design.Options{VregV: new(14.4)}, t.Table)
	if err != nil {
		return "", nil, err
	}
	return summary(r), t.Warnings, nil
}

func summary(r *design.Result) string {
	text := fmt.Sprint(r.Fingerprint, r.SupplyV)
	for _, c := range r.Channels {
		for _, v := range []*float64{c.TargetV, c.CurrentMA, c.ToleranceMV} {
			if text += " "; v != nil {
				text += fmt.Sprint(*v)
			}
		}
	}
	if r.VCOM != nil && r.VCOM.TargetV != nil {
		text += fmt.Sprint(*r.VCOM.TargetV)
	}
	return text
}

func readSettings(given design.Options) func(table.Source, table.Options) (string, []string, error) {
	return func(f table.Source, o table.Options) (string, []string, error) {
		s, err := Settings(f, o, given)
		if err != nil {
			return "", nil, err
		}
		r, err := design.Check(given, s)
		if err != nil {
			return "", nil, err
		}
		return summary(r), s.Warnings, nil
	}
}

func readCell(f table.Source, o table.Options) (string, []string, error) {
	var p panel.Panel
	said, err := Cell(f, o, &p)
	cell := p.Cell
	if err != nil {
		return "", nil, err
	}
	return fmt.Sprintf("%.6g", []float64{cell.Light(0.6), cell.Light(1.7), cell.Light(2.4), cell.Light(3.3), cell.Light(4.2), cell.Light(5.4)}), said.Warnings, nil
}

func readDivider(f table.Source, o table.Options) (result string, warnings []string, err error) {
	got, err := Targets(f, o, Known{SupplyV: new(12.0)})
	for _, target := range got.Targets {
		result += fmt.Sprint(target.Volts, " ")
	}
	return result, got.Warnings, err
}

func readLadder(f table.Source, o table.Options) (string, []string, error) {
	d, said, err := Driver(f, o)
	return fmt.Sprint(d.Greys, d.StepOhms), said.Warnings, err
}

func samples() []sample {
	mask := readSettings(design.Options{Part: builtin("add8708"), VregV: new(14.4)})
	buffer := readSettings(design.Options{Part: builtin("buf20800"), RefHV: new(15.0), RefLV: new(0.2)})
	return []sample{
		{"channel,voltage;V1,14.2;V2,12.35;V3,10.1;V4,7.85;V9,2.15;V10,0.3", []int{1}, true, readTargets},
		{"Name,Voltage;white pos,14.2;mid pos,10.1;black pos,7.85;black neg,6.9;mid neg,3.8;white neg,0.3", []int{1}, true, readTargets},
		{"No,Voltage;1,14.2;2,12.35;3,10.1;4,7.85;5,2.15;6,0.3", []int{1}, true, readTargets},
		{"Voltage;14.2;12.35;10.1;7.85;2.15;0.3", []int{0}, true, readTargets},
		{"channel,voltage,current_ma,tolerance_mv;GMA1,14.2,4.3,20;GMA2,12.35,-5.2,20;GMA3,10.1,7,30;GMA4,0.3,-2.5,30", []int{1, 2, 3}, false, readTargets},
		{"Symbol,Voltage (mV),Remark;VREF1,14200,white;VREF2,12350,;VREF3,7850,black;VREF4,6900,;VREF5,2150,;VREF10,300,", []int{1}, false, readTargets},
		{"Symbol,Min,Typ,Max,Unit;V1,14.1,14.2,14.3,V;V2,10.05,10.1,10.2,V;V3,7.7,7.85,7.9,V;V4,0.25,0.3,0.4,V", []int{1, 2, 3}, false, readTargets},
		{"Pin,Symbol,Function,Typ;1,V1,Gamma input,14.2;2,GND,Ground,;3,V2,Gamma input,10.1;4,AVDD,Analog supply,15.5;5,VCOM,Common,6.5;6,V3,Gamma input,2.15;7,NC,Open,;8,V4,Gamma input,0.3",
			[]int{3}, false, readTargets},
		{"channel,tap;VOUT18,500;VOUT17,396;VOUT10,299;VOUT9,225;VOUT2,118;VOUT1,7", []int{1}, true, mask},
		{"Output,Tap,Voltage;V1,500,14.400;V2,396,11.405;V3,299,8.611;V4,7,0.202", []int{1}, false, mask},
		{"channel,code;1,960;2,940;4,840;10,430;18,10;19,391", []int{1}, false, buffer},
		{"channel,code (hex);OUT1,3C0;OUT2,348;OUT9,208;OUT10,1AE;OUT18,00A;VCOM1,187", []int{1}, false, buffer},
		{"register,code;0,0x3C0;1,0x348;8,0x208;17,0x10A", []int{1}, false, buffer},
		{"Voltage (V),Transmittance (%);0.5,0.2;1.5,5.5;2.0,21.5;3.0,60.1;4.5,90.5;5.5,99.9", []int{0, 1}, true, readCell},
		{"voltage,transmittance,note;0.5,100,start;1.5,90,;2.0,52,;3.0,7.5,;4.5,1.2,;5.5,0.4,", []int{0, 1}, false, readCell},
		{"grey,kohm;0,1.9;15,1.2;63,2.3;127,2.2;247,2.1;255,", []int{0, 1}, false, readLadder},
		{"pin,grey;A,0;B,31;C,63;D,127;E,223;F,255", []int{1}, false, readLadder},
		{"pin,grey,Resistance,Unit;V0,0,1.9,kohm;V1,16,1.2,kohm;V2,32,2.3,kohm;V3,63,,kohm", []int{1, 2}, false, readLadder},
		{"level,luminance;0,0.21;16,0.9;64,11.5;128,48.2;192,120.4;255,221.7", []int{0, 1}, true, readRampOf},
		{"Gray,x,y,Lv;0,0.281,0.301,0.21;64,0.312,0.329,11.5;128,0.313,0.329,48.2;192,0.313,0.33,120.4;255,0.313,0.33,221.7", []int{0, 3}, false, readRampOf},
		{"SN,Gray,Lv;K101,0,0.21;K101,64,11.5;K101,128,48.2;K101,255,221.7;K102,0,0.22;K102,64,11.7;K102,128,48.9;K102,255,224.1",
			[]int{1, 2}, false, showLotMeans},
		{"Gray,Unit 1,Unit 2,Unit 3;0,0.21,0.22,0.24;64,11.5,11.7,12.1;128,48.2,48.9,50.3;192,120.4,121.5,125.2;255,221.7,224.1,230.6",
			[]int{0, 1, 2, 3}, false, showLotMeans},
		{"Ref,Ohm,Node below;R1,120,V1;R2,4k7,V2;R3,330R,V3;R4,1500,V4;R5,180,GND", []int{1}, false, readDivider},
		{"Resistor,From,To;120,AVDD,V1;4k7,V1,V2;330R,V2,V3;1500,V3,V4;180,V4,GND", []int{0}, false, readDivider},
		{"grey;0;1;31;127;254;255", []int{0}, true, readLadder},
	}
}

// A slip damages the row at y, mostly its cell at x, as people do. None of them gives another
// valid number in the same place, which no reader could notice.
type slip struct {
	name  string
	apply func(rows [][]string, y, x int) [][]string
}

func retype(name string, edit func(string) string) slip {
	return slip{name, func(rows [][]string, y, x int) [][]string {
		rows[y][x] = edit(rows[y][x])
		return rows
	}}
}

func rewrite(name string, edit func(row []string, x int) [][]string) slip {
	return slip{name, func(rows [][]string, y, x int) [][]string { return slices.Replace(rows, y, y+1, edit(rows[y], x)...) }}
}

var lookAlikes = strings.NewReplacer("0", "O", "1", "l", "5", "S", "2", "Z")

var cellSlips = []slip{
	retype("letter for a digit", func(s string) string {
		if at := strings.LastIndexAny(s, "0125"); at >= 0 {
			return s[:at] + lookAlikes.Replace(s[at:at+1]) + s[at+1:]
		}
		return s + "q"
	}),
	retype("starred", func(s string) string { return s + "*" }),
	retype("queried", func(s string) string { return "?" + s }),
	retype("letter added", func(s string) string { return "x" + s }),
	retype("footnote", func(s string) string { return s + " (1)" }),
	retype("raised digit", func(s string) string { return s + "²" }),
	retype("two points", func(s string) string { return strings.Replace(s, ".", "..", 1) }),
	retype("decimal comma", func(s string) string { return strings.Replace(s, ".", ",", 1) }),
	retype("space for the point", func(s string) string { return strings.Replace(s, ".", " ", 1) }),
	retype("wrong unit", func(s string) string { return s + " nit" }),
	retype("spreadsheet's error", func(string) string { return "#REF!" }),
	retype("words", func(string) string { return "ask vendor" }),
	retype("emptied", func(string) string { return "" }),
	retype("to be decided", func(string) string { return "TBD" }),
}

var rowSlips = []slip{
	rewrite("shifted right", func(row []string, _ int) [][]string { return [][]string{slices.Insert(row, 0, "")} }),
	rewrite("cell put in", func(row []string, x int) [][]string { return [][]string{slices.Insert(row, x, "")} }),
	rewrite("cell lost", func(row []string, x int) [][]string { return [][]string{slices.Delete(row, x, x+1)} }),
	rewrite("run together", func(row []string, _ int) [][]string { return [][]string{{strings.Join(row, " ")}} }),
	rewrite("other delimiter", func(row []string, _ int) [][]string { return [][]string{{strings.Join(row, ":")}} }),
	rewrite("broken over two lines", func(row []string, x int) [][]string { return [][]string{row[:x], row[x:]} }),
	rewrite("number added", func(row []string, _ int) [][]string { return [][]string{append(row, "3.3")} }),
	rewrite("repeated", func(row []string, _ int) [][]string { return [][]string{row, row} }),
	{"over the header", func(rows [][]string, y, _ int) [][]string {
		row := rows[y]
		return slices.Insert(slices.Delete(rows, y, y+1), 0, row)
	}},
}

var sheetSlips = []slip{
	retype("struck cell", func(s string) string { return struck + s }),
	retype("superscript", func(s string) string { return raised + s }),
	retype("boolean", func(string) string { return boolean }),
	retype("date", func(string) string { return dated + "45702" }),
	retype("hidden row", func(s string) string { return hiddenRow + s }),
	retype("hidden column", func(s string) string { return hiddenColumn + s }),
	rewrite("struck row", func(row []string, _ int) [][]string {
		for x := range row {
			row[x] = struck + row[x]
		}
		return [][]string{row}
	}),
}

func write(rows [][]string, delimiter string) string {
	if delimiter == "sheet" {
		return sheetOf(rows, "")
	}
	var b strings.Builder
	for _, row := range rows {
		switch line := strings.Join(row, delimiter); delimiter {
		case ";":
			b.WriteString(strings.ReplaceAll(line, ".", ","))
		case "|":
			b.WriteString("|" + line + "|")
		case " ":
			for _, cell := range row {
				fmt.Fprintf(&b, "%-22s", cell)
			}
		default:
			b.WriteString(line)
		}
		b.WriteString("\n")
	}
	return b.String()
}

// reshape returns the rows in a shape, and the line that row y of the upright table is on.
func reshape(rows [][]string, shape string, y, x int) (shaped [][]string, line int) {
	switch half := (len(rows) + 1) / 2; shape {
	case "no header":
		return rows[1:], y
	case "titled":
		return slices.Concat([][]string{{"Panel LA070 second sample"}}, rows, [][]string{{"Note 1: measured at 25 C"}}), y + 2
	case "across":
		for x := range rows[0] {
			shaped = append(shaped, nil)
			for _, row := range rows {
				shaped[x] = append(shaped[x], row[x])
			}
		}
		return shaped, x + 1
	case "wrapped":
		first, _ := reshape(rows[:half+1], "across", 0, 0)
		second, _ := reshape(slices.Concat(rows[:1], rows[half+1:]), "across", 0, 0)
		if y > half {
			x += len(first)
		}
		return append(first, second...), x + 1
	case "halves":
		shaped = [][]string{slices.Concat(rows[0], rows[0])}
		for i := 1; i < half; i++ {
			shaped = append(shaped, slices.Concat(rows[i], rows[i+half-1]))
		}
		if y >= half {
			y -= half - 1
		}
		return shaped, y + 1
	}
	return rows, y + 1
}

func (s sample) rows() (rows [][]string) {
	for row := range strings.SplitSeq(s.text, ";") {
		rows = append(rows, strings.Split(row, ","))
	}
	return rows
}

// fits reports whether the table is one that people would write in that shape.
func (s sample) fits(shape, delimiter string) bool {
	width := len(s.rows()[0])
	switch shape {
	case "no header":
		return s.plain && !(delimiter == " " && strings.Contains(s.text, "white"))
	case "across", "wrapped":
		if strings.HasPrefix(s.text, "SN") || strings.HasPrefix(s.text, "Re") { // a log and a list of parts stand upright
			return false
		}
		return delimiter != " " && (shape == "across" || width > 1 && len(s.rows()) > 5 && !strings.HasPrefix(s.text, "Name") && !strings.HasPrefix(s.text, "Pin"))
	case "halves":
		return width == 2 && !strings.HasPrefix(s.text, "register")
	}
	return true
}

// try reads a table, and checks that its ledger tells the same story as the result.
func (s sample) try(t *testing.T, text string) (result, said string, err error) {
	var ledger table.Ledger
	result, warnings, err := s.read(file(text), table.Options{Ledger: func(l table.Ledger) { ledger = l }})
	has := func(state table.State) bool {
		return slices.ContainsFunc(slices.Concat(ledger.Rows...), func(e table.Entry) bool { return e.State == state })
	}
	if _, placed := errors.AsType[*table.Error](err); placed && !has(table.Refused) || err == nil && (has(table.Unread) || has(table.Refused) || has(table.Guessed) && warnings == nil) {
		t.Errorf("%q gave %q, %v, but its ledger is %v", text, warnings, err, ledger)
	}
	if err != nil {
		return "", worded(err), err
	}
	return result, strings.Join(warnings, " "), nil
}

func TestOneSlipIsHarmlessOrNamed(t *testing.T) {
	random, all, outcomes := rand.New(rand.NewPCG(8708, *slipSeed)), samples(), map[string]int{}
	clean, failed := map[string]string{}, map[string]bool{}
	for range slipCount() {
		s := all[random.IntN(len(all))]
		shape := []string{"upright", "upright", "titled", "no header", "across", "wrapped", "halves"}[random.IntN(7)]
		delimiter := []string{",", ",", ";", "\t", "|", " ", "sheet", "sheet"}[random.IntN(8)]
		if !s.fits(shape, delimiter) {
			continue
		}
		rows, key := s.rows(), s.text+shape+delimiter
		if _, seen := clean[key]; !seen {
			shaped, _ := reshape(s.rows(), shape, 0, 0)
			want, _, _ := s.try(t, write(rows, ","))
			got, said, _ := s.try(t, write(shaped, delimiter))
			if clean[key] = got; got != want || said != "" {
				t.Errorf("the valid table %q, with %q, gave %s %s; want %s", shaped, delimiter, got, said, want)
			}
		}
		slips := cellSlips
		if delimiter == "sheet" {
			slips = slices.Concat(slips, sheetSlips)
		}
		if shape == "upright" || shape == "titled" || shape == "no header" {
			slips = slices.Concat(slips, rowSlips)
		}
		// The first and the last row come up more often: that is where rows get lost.
		y, x, slip := []int{0, 1, 1, len(rows) - 1, len(rows) - 1, 1 + random.IntN(len(rows)-1)}[random.IntN(6)], random.IntN(len(rows[0])), slips[random.IntN(len(slips))]
		if clean[key] == "" || s.noReaderCouldTell(slip.name, shape, delimiter, y, x) {
			continue
		}
		damaged, line := reshape(slip.apply(rows, y, x), shape, y, x)
		got, said, err := s.try(t, write(damaged, delimiter))
		switch id := fmt.Sprint(s.text, shape, slip.name); {
		case err == nil && got == clean[key]:
			outcomes["same"]++
		case names(said, line, y, slip.name, shape) && err == nil:
			outcomes["warned"]++
		case names(said, line, y, slip.name, shape):
			outcomes["refused"]++
		case !failed[id]:
			failed[id] = true
			t.Errorf("%s on line %d of %q, with %q: %s", slip.name, line, damaged, delimiter, said)
		}
	}
	if t.Log(outcomes); min(outcomes["same"], outcomes["warned"], outcomes["refused"]) < slipCount()/50 {
		t.Errorf("too few of one outcome to mean much: %v", outcomes)
	}
}

// noReaderCouldTell leaves out the slips that give a table which is just as valid.
func (s sample) noReaderCouldTell(slip, shape, delimiter string, y, x int) bool {
	header, value := s.rows()[0], slices.Contains(s.values, x)
	blanked := slip == "emptied" || slip == "to be decided"
	switch {
	case slip == "over the header" && shape == "no header":
		return true
	case (slip == "emptied" || slip == "cell lost") && s.rows()[y][x] == strings.Join(s.rows()[y], ""): // an empty line is no row
		return true
	case blanked && header[x] == "pin" && len(header) > 2: // a step of the ladder need not be a pin
		return true
	case y == 0: // a header may be mistyped, but without it a unit or a base is simply gone
		return shape == "no header" || !slices.Contains([]string{"starred", "letter added", "footnote", "hidden column", "struck cell"}, slip)
	case len(header) == 1: // two targets may be equal, and words at an end are a title or a remark
		return slip == "repeated" || slip == "words" && (y == 1 || y == len(s.rows())-1)
	case blanked || slip == "cell lost" && delimiter != "," && x == len(header)-1: // an optional value may be left out
		return value && (strings.Contains("current_ma tolerance_mv Min Max", header[x]) || s.rows()[y][1] == "VCOM")
	case slip == "cell lost" || slip == "cell put in": // only a line of text shows how many cells it has
		return len(s.values) == 3 && header[0] == "channel" && (delimiter == "sheet" || delimiter == " ")
	}
	return false
}

// names reports whether a message names the damaged line. A damaged header may show in any row.
func names(message string, line, y int, slip, shape string) bool {
	number := fmt.Sprint(line)
	switch {
	case y == 0, slip == "hidden column", shape == "across" || shape == "wrapped":
		number = `\d+`
	case slip == "over the header":
		number = "[123]"
	case slip == "repeated" || slip == "broken over two lines":
		number = fmt.Sprintf("(%d|%d)", line, line+1)
	}
	return regexp.MustCompile(`(:|[Ll]ine )` + number + `\b`).MatchString(message)
}
