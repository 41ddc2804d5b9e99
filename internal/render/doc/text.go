package doc

import (
	"bytes"
	"io"
	"strings"
)

const textWidth, textGap = 100, 2

var symbols = strings.NewReplacer("Ω", "ohm", "°C", "degC", "µ", "u", "θ", "theta-", "σ", "sigma", "Δ", "d", "≥", ">=", "≤", "<=",
	"±", "+/-", "×", "x", "–", "-", "−", "-", "²", "2", "…", "...")

// A TextStyle says what the reader of a text can take.
type TextStyle struct {
	ASCII bool // spell out the report's own symbols, for programs that do not take UTF-8
	Color bool // use a terminal's escape codes
}

// toneCodes is indexed by Tone.
var toneCodes = [...]string{"", "32", "33", "31"}

func (s TextStyle) paint(code, text string) string {
	if !s.Color || code == "" || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Height returns how many lines the document takes as text, at most.
func (d *Document) Height() int {
	var b bytes.Buffer
	_ = d.WriteText(&b, TextStyle{ASCII: true}) // a buffer takes all
	return bytes.Count(b.Bytes(), []byte("\n"))
}

func (b Block) lines(room float64, measure Measure) []string {
	if b.OneLine {
		return []string{b.Text}
	}
	return Wrap(b.Text, room, measure)
}

// WriteText writes the document in 100 columns.
func (d *Document) WriteText(w io.Writer, style TextStyle) error {
	spell := func(s string) string { return s }
	if style.ASCII {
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
			b.WriteString(style.paint("1", spell(s.Heading)) + "\n")
			indent = "  "
		}
		room := float64(textWidth - len(indent))
		for k, block := range s.Blocks {
			besideTable := k > 0 && (block.Table != nil || s.Blocks[k-1].Table != nil)
			if besideTable && !d.Tight {
				b.WriteByte('\n')
			}
			if block.Table == nil {
				lead := block.Lead
				for _, line := range block.lines(room-measure(lead), measure) {
					if code := toneCodes[block.Tone]; block.Lead == "" {
						b.WriteString(indent + style.paint(code, spell(line)) + "\n")
					} else {
						b.WriteString(indent + style.paint(code, lead) + spell(line) + "\n")
					}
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
