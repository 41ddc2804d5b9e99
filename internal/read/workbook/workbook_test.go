package workbook

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strings"
	"testing"
)

// A sample is a workbook of one sheet, by the XML of its parts.
type sample struct{ rows, afterRows, styles, afterSheets string }

const calculateOnOpening = `<calcPr fullCalcOnLoad="1"/>`

func (s sample) read(t *testing.T) Sheet {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"_rels/.rels": `<Relationships><Relationship Type="x/officeDocument" Target="w.xml"/></Relationships>`,
		"_rels/w.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="styles.xml"/></Relationships>`,
		"w.xml":      `<workbook><sheets><sheet name="S" r:id="a"/></sheets>` + s.afterSheets + `</workbook>`,
		"styles.xml": "<styleSheet>" + s.styles + "</styleSheet>",
		"s.xml":      "<worksheet><sheetData>" + s.rows + "</sheetData>" + s.afterRows + "</worksheet>",
	} {
		w, _ := archive.Create(name)
		fmt.Fprint(w, text)
	}
	archive.Close()
	sheets, err := Read(packed.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return sheets[0]
}

// column puts each cell in a row of its own.
func column(cells ...string) string { return "<row>" + strings.Join(cells, "</row><row>") + "</row>" }

// styled makes a format the style of every cell.
func styled(code string) string {
	return `<numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(code) + `"/></numFmts>` +
		`<cellXfs><xf numFmtId="164"/></cellXfs>`
}

func texts(s Sheet) string {
	var all []string
	for _, r := range s.Rows {
		for _, c := range r.Cells {
			all = append(all, c.Text)
		}
	}
	return strings.Join(all, " | ")
}
