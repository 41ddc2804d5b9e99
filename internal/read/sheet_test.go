package read

import (
	"archive/zip"
	"fmt"
	"html"
	"strconv"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
)

// What sheetOf makes of a cell that starts so.
const (
	struck, raised, amended, boolean = "{struck}", "{raised}", "{amended}", "{true}"
	dated, percent, inMV             = "{date}", "{%}", "{mV}"
	hiddenRow, hiddenColumn          = "{hidden row}", "{hidden column}"
)

// sheetOf writes a workbook with one sheet. More is the XML that follows its cells.
func sheetOf(rows [][]string, more string) string {
	var columns, data strings.Builder
	for y, row := range rows {
		fmt.Fprintf(&data, `<row r="%d" hidden="%t">`, y+1, strings.Contains(strings.Join(row, ""), hiddenRow))
		for x, text := range row {
			look := ""
			if end := strings.Index(text, "}"); end > 0 {
				look, text = text[:end+1], text[end+1:]
			}
			text = html.EscapeString(text)
			fmt.Fprintf(&data, `<c r="%s" s="%d" `, workbook.CellName(x, y+1), map[string]int{struck: 1, dated: 2, percent: 3, inMV: 4}[look])
			switch _, err := strconv.ParseFloat(text, 64); {
			case look == raised:
				data.WriteString(`t="inlineStr"><is><r><t>` + text + `</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is>`)
			case look == amended:
				data.WriteString(`t="inlineStr"><is><r><rPr><strike/></rPr><t>1</t></r><r><t>` + text + `</t></r></is>`)
			case look == boolean:
				data.WriteString(`t="b"><v>1</v>`)
			case strings.HasPrefix(text, "="):
				data.WriteString(`><f>` + text[1:] + `</f><v/>`)
			case err == nil:
				data.WriteString(`><v>` + text + `</v>`)
			default:
				data.WriteString(`t="inlineStr"><is><t>` + text + `</t></is>`)
			}
			if data.WriteString("</c>"); look == hiddenColumn {
				fmt.Fprintf(&columns, `<col min="%d" max="%[1]d" hidden="1"/>`, x+1)
			}
		}
		data.WriteString("</row>")
	}
	var b strings.Builder
	archive := zip.NewWriter(&b)
	for _, part := range [][2]string{
		{"_rels/.rels", `<Relationships><Relationship Type="x/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/><Relationship Id="b" Type="x/styles" Target="/xl/styles.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`},
		{"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0&quot; mV&quot;"/></numFmts><fonts><font/><font><strike/></font></fonts>` +
			`<cellXfs><xf/><xf fontId="1"/><xf numFmtId="16"/><xf numFmtId="10"/><xf numFmtId="164"/></cellXfs></styleSheet>`},
		{"xl/s.xml", "<worksheet><cols>" + columns.String() + "</cols><sheetData>" + data.String() + "</sheetData>" + more + "</worksheet>"},
	} {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: part[0]})
		_, _ = w.Write([]byte(part[1]))
	}
	_ = archive.Close()
	return b.String()
}

func TestSheetIsReadAsItLooks(t *testing.T) {
	for _, c := range []struct{ cells, merged, want string }{
		{"Name,Typ;V1,{mV}9100;V2,{mV}40", "", "9.1 0.04"},
		{"Name,Typ,Tol;V1,10,{%}0.01;V2,1.5,", "", "10±100 1.5"},
		{"Name,Typ;V1,9.1;V2,{date}45702", "", `t[S]:3: V2 has voltage "#DATE!"`},
		{"Name,Typ;V1,9.1;V2,2.5;{date}45702", "", "9.1 2.5"},
		{"Name,Typ;V1,9.1;V2,{amended}2.5", "", `9.1 2.5 "2.5" on line 3 (cell B3) was read without the part`},
		{"Name,Typ,New;V1,{struck}9.1,9.2;V2,1.5,1.5", "", "t[S]:2: V1 has no voltage"},
		{"Name,Typ;V1,9.1;V2,2.5;V3,{hidden row}1.5", "", `9.1 2.5 "V3 1.5" on line 4 is hidden`},
		{"Name,Typ,{hidden column}Delta;V1,9.1,3;V2,2.5,4", "", "9.1 2.5"},
		{"Name,Typ,,,Scratch;V1,9.1,,,;V2,2.5,,,", "", "9.1 2.5"},
		{"Name,Typ;V1,9.1,,17.2;V2,2.5", "", "9.1 2.5"},
		{"Name,Typ;V1,9.1,9.15;V2,2.5", "", `9.1 2.5 "9.15" on line 2 (cell C2) is in no column`},
		{"Name,Voltage (mV),,;,Min,Typ,Max;V1,9050,9100,9200;V2,20,40,70", "A1:A2 B1:D1", "9.1±50 0.04±20"},
		{",Voltage (mV),,;Name,Min,Typ,Max;V1,9050,9100,9200;V2,20,40,70", "B1:D1", "9.1±50 0.04±20"},
		{"Name,V1,V2,V3;Typ,9100,2500,40;Unit,mV;Tol (mV),5,,7", "B3:D3 B4:C4", "9.1±5 2.5±5 0.04±7"},
		{"Name,Typ,Note;V1,9.1,first;,,second;V2,2.5,", "A2:A3 B2:B3", "9.1 2.5"},
		{"Name,Typ,Tol (mV);V1,9.1,5;V2,2.5,99", "C2:C3", "9.1±5 2.5±5"},
		{"Name,Typ;V1,9.1;V2,=ROUND($B$2/3+0.004-B4*0/1)+B4;V3,=1/2", "", `t[S]:3: V2 has voltage "=ROUND`},
		{"Name,Typ;V1,=B3*2;V2,=ABS(S!B4)+1;V3,=-1/-2", "", "3 1.5 0.5"},
		{"Name,Typ;V1,=B3;V2,=B2", "", `V1 has voltage "=B3"`},
		{"Name,Typ;V1,=SUM(B3:B9)+1;V2,1", "", "2 1"},
	} {
		merged := ""
		for area := range strings.FieldsSeq(c.merged) {
			merged += `<mergeCell ref="` + area + `"/>`
		}
		got, err := targets(sheetOf(sample{text: c.cells}.rows(), "<mergeCells>"+merged+"</mergeCells>"), table.Options{})
		var read []string
		for _, target := range got.Targets {
			if read = append(read, fmt.Sprint(target.Volts)); target.ToleranceMV != nil {
				read[len(read)-1] += fmt.Sprint("±", *target.ToleranceMV)
			}
		}
		text := strings.Join(append(read, got.Warnings...), " ")
		if !matches(text, err, c.want) && (got.Warnings == nil || !strings.Contains(c.want, `"`) || !strings.HasPrefix(text, c.want)) {
			t.Errorf("%s: got %s, %v; want %s", c.cells, text, err, c.want)
		}
	}
}
