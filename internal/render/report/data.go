package report

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// JSON returns v indented, each line after the first behind prefix. It is all ASCII, so no
// console or pipe can change it.
func JSON[T any](v T, prefix string) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(prefix, "  ")
	if err := encoder.Encode(v); err != nil {
		return nil, err
	}
	out := make([]byte, 0, b.Len()+256)
	for rest := b.Bytes(); ; {
		i := slices.IndexFunc(rest, func(c byte) bool { return c >= 0x7f })
		if i < 0 {
			return append(out, rest...), nil
		}
		r, size := utf8.DecodeRune(rest[i:])
		out, rest = append(out, rest[:i]...), rest[i+size:]
		for _, unit := range utf16.AppendRune(nil, r) {
			out = fmt.Appendf(out, `\u%04x`, unit)
		}
	}
}

func writeCSV(w io.Writer, rows [][]string) error { return csv.NewWriter(w).WriteAll(rows) }

// CellText keeps a spreadsheet from running a user's text as a formula. The reader takes the
// quote off again.
func CellText(text string) string {
	if text = show.Text(text); text != "" && strings.ContainsRune(show.Quoted, rune(strings.TrimLeft(text+".", " ")[0])) {
		return "'" + text
	}
	return text
}

func optional(v *float64) string {
	if v == nil {
		return ""
	}
	return show.Number(*v)
}

// CSV writes a row for each output. It is a targets file and a table of settings at once: the
// voltage is the target of a design that was solved, and the output of one that was checked.
// The stamp stands in the first row of a last column, unless the rows say it all.
func CSV(w io.Writer, r *design.Result, s stamp.Stamp) error {
	rows := [][]string{{"channel", "voltage", "current_ma", "tolerance_mv", "chip", "pin", "code", "output_v", "error_mv",
		"fingerprint"}}
	if r.Program != nil {
		rows[0] = append(rows[0], "address", "register", "bytes", "note")
	}
	add := func(c design.Channel, outputV *float64) {
		label, volts := CellText(c.Label), c.TargetV
		if !c.Used {
			label = words.Unused
		} else if r.Checked {
			volts, c.ToleranceMV = outputV, nil
		}
		row := []string{label, optional(volts), optional(c.CurrentMA), optional(c.ToleranceMV), strconv.Itoa(c.Chip), c.Pin,
			strconv.Itoa(c.Code), optional(outputV), optional(c.ErrorMV), r.Fingerprint}
		rows = append(rows, append(row, busCells(r.Program, c)...))
	}
	rail := func(name string, volts float64) {
		rows = append(rows, append([]string{name, show.Number(volts)}, make([]string, len(rows[0])-2)...))
	}
	for _, c := range r.Channels {
		add(c, &c.OutputV)
	}
	if r.VCOM != nil {
		for _, o := range r.VCOM.Outputs {
			add(design.Channel{Label: "VCOM", Used: true, Pin: o.Pin, Code: o.Code, TargetV: cmp.Or(o.TargetV, r.VCOM.TargetV),
				ErrorMV: o.ErrorMV}, &o.OutputV)
		}
		if len(r.VCOM.Outputs) == 0 {
			rail("VCOM", *r.VCOM.TargetV)
		}
		if r.VCOM.SecondTargetV != nil {
			rail("VCOM2", *r.VCOM.SecondTargetV)
		}
	}
	if r.Program != nil {
		for _, t := range r.Program.Transfers {
			if write := t.Writes[0]; write.OutputV == nil {
				add(design.Channel{Label: words.Control, Used: true, Pin: write.Name, Code: write.Value}, nil)
			}
		}
		rows[1][len(rows[1])-1] = CellText(strings.Join(r.Program.Notes, " "))
	}
	if r.SupplyFrom != design.Default {
		rail("AVDD", r.SupplyV)
	}
	if len(s.Options)+len(s.Findings) > 0 || !isPlainMask(r) {
		for i := range rows {
			rows[i] = append(rows[i], "")
		}
		last := len(rows[0]) - 1
		rows[0][last], rows[1][last] = stamp.Column, strings.Join(s.Words(), " ")
	}
	return writeCSV(w, rows)
}

// isPlainMask reports whether a table of the result is sure to be read as the default part, with its VREG.
func isPlainMask(r *design.Result) bool {
	showsVREG := slices.ContainsFunc(r.Channels,
		func(c design.Channel) bool { return show.Decimals(num.Tidy(c.OutputV), 0) > 2 })
	return r.Part == part.Names()[0] && r.Resistors == nil && showsVREG
}

// busCells returns the address, the register and the two data bytes of one output.
func busCells(p *design.Program, c design.Channel) []string {
	if p == nil {
		return nil
	}
	for _, t := range p.Transfers {
		if i := slices.IndexFunc(t.Writes, func(w design.Write) bool { return w.Name == c.Pin }); i >= 0 && t.Chip == c.Chip {
			address, data := "", t.Bytes[len(t.Bytes)-2*(len(t.Writes)-i):][:2]
			if p.Bus == part.I2C {
				address = fmt.Sprintf("0x%02X", *t.Address)
			}
			return []string{address, strconv.Itoa(t.Writes[i].Register), "0x" + hexBytes(data, "%02X", ""), ""}
		}
	}
	return make([]string, 4)
}
