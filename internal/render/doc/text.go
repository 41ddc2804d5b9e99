package doc

import (
	"bytes"
	"io"
	"strings"
)

const textWidth, textGap = 100, 2

var symbols = strings.NewReplacer("Ω", "ohm", "°C", "degC", "µ", "u", "θ", "theta-", "Δ", "d", "≥", ">=", "≤", "<=",
	"±", "+/-", "×", "x", "–", "-", "−", "-", "²", "2", "…", "...")

// WriteText writes the document in 100 columns. With ascii, it spells out the report's own
// symbols, for programs that do not take UTF-8.
func (d *Document) WriteText(w io.Writer, ascii bool) error {
	spell := func(s string) string { return s }
	if ascii {
		spell = symbols.Replace
	}
	measure := func(s string) float64 { return Columns(spell(s)) }
	var b bytes.Buffer
	for i, s := range d.Sections {
		if i > 0 {
			b.WriteByte('\n')
		}
		indent := ""
		if s.Heading != "" {
			b.WriteString(spell(s.Heading) + "\n")
			indent = "  "
		}
		room := float64(textWidth - len(indent))
		for k, block := range s.Blocks {
			if k > 0 && (block.Table != nil || s.Blocks[k-1].Table != nil) {
				b.WriteByte('\n')
			}
			if block.Table == nil {
				lead := block.Lead
				for _, line := range Wrap(block.Text, room-measure(lead), measure) {
					b.WriteString(indent + lead + spell(line) + "\n")
					lead = strings.Repeat(" ", len(lead))
				}
				continue
			}
			cols := block.Table.Columns(room, textGap, measure)
			row := func(cells []string, head bool) {
				for _, line := range Lines(cells, cols, measure, head) {
					b.WriteString(indent)
					for i, cell := range line {
						before, after := 0, max(int(cols[i].Width-measure(cell)), 0)
						if cols[i].Right {
							before, after = after, before
						}
						b.WriteString(strings.Repeat(" ", before))
						b.WriteString(spell(cell))
						b.WriteString(strings.Repeat(" ", after+textGap))
					}
					b.Truncate(len(bytes.TrimRight(b.Bytes(), " ")))
					b.WriteByte('\n')
				}
			}
			if block.Table.Heads != nil {
				row(block.Table.Heads, true)
			}
			for _, r := range block.Table.Rows {
				row(r.Printed, false)
			}
		}
	}
	_, err := w.Write(b.Bytes())
	return err
}
