package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// This file writes a Result's Program.

func hexBytes(bytes []int, format, separator string) string {
	texts := make([]string, len(bytes))
	for i, b := range bytes {
		texts[i] = fmt.Sprintf(format, b)
	}
	return strings.Join(texts, separator)
}

// hexLine is a 16-bit word, or I²C bytes after the 7-bit address.
func hexLine(t design.Transfer) string {
	if t.Address == nil {
		return hexBytes(t.Bytes, "%02X", "")
	}
	return hexBytes(append([]int{*t.Address}, t.Bytes...), "%02X", " ")
}

// Codes returns the bus data for people.
func Codes(r *design.Result) *doc.Document {
	d := &doc.Document{}
	s := d.Section("")
	verdict(s, r, true)
	supplyFact(s, r)
	s = d.Section("Codes")
	referenceFacts(s, r)
	codeTable(s, r, asItIs)
	if r.Program.Bus == part.I2C {
		s = d.Section(fmt.Sprintf("I²C writes in %s mode, the 7-bit address first", r.Program.Mode))
		for _, transfer := range r.Program.Transfers {
			s.Say("%s", hexLine(transfer))
		}
	}
	findings(d.Named(FindingsSection, "Findings"), r.Findings, "")
	conditions(d.Section("Conditions"), r.Conditions)
	list(d, AssumptionsSection, "Assumptions and unknowns", slices.Concat(r.Program.Notes, r.Notes))
	list(d, InputSection, "Input", r.InputNotes)
	return d
}

// BriefCodes is like Codes, for a screen.
func BriefCodes(r *design.Result) *doc.Document {
	d := &doc.Document{Tight: true}
	s := d.Section("")
	verdict(s, r, false)
	supplyFact(s, r)
	referenceFacts(s, r)
	codeTable(d.Section(""), r, shortened)
	if len(r.Program.Notes) > 0 {
		s = d.Section("")
	}
	for _, note := range r.Program.Notes {
		s.Say("%s", note)
	}
	fit(d, r, nil)
	return d
}

func codeTable(s *doc.Section, r *design.Result, fit func(label string) string) {
	t := s.Table("Chip", "Register", "Pin", "Label", "Code", "Output (V)", "Data")
	for _, transfer := range r.Program.Transfers {
		for _, w := range transfer.Writes {
			t.Add(doc.Int(transfer.Chip), doc.Int(w.Register), doc.Text(w.Name), doc.Text(fit(writeLabel(w))), doc.Int(w.Value),
				doc.Maybe(w.OutputV, 4, none), doc.Text(busCells(r.Program, design.Channel{Chip: transfer.Chip, Pin: w.Name})[2]))
		}
	}
}

func writeLabel(w design.Write) string {
	if w.Label == "" {
		return "(unused)"
	}
	return w.Label
}

// preamble is the comment that opens every file of bus data. No line of it holds a line end.
func preamble(r *design.Result, s stamp.Stamp) []string {
	lines := []string{fmt.Sprintf("%s codes from tapgen, fingerprint %s", PartName(r), r.Fingerprint)}
	for i, c := range r.Chips {
		if r.Spec.FromSupply() {
			lines = append(lines, fmt.Sprintf("Chip %d needs %s = %s.", i, r.Spec.Supply.Pin, show.Volts(c.RefHV)))
			continue
		}
		lines = append(lines, fmt.Sprintf("Chip %d needs REFH = %s and REFL = %s.",
			i, show.Volts(c.RefHV), show.Volts(c.RefLV)))
	}
	lines = append(lines, supplyAndSpares(r)...)
	if assumed := AssumedSupply(r); assumed != nil {
		lines = append(lines, say.Word(assumed, say.Flag))
	}
	for _, f := range r.Findings {
		lines = append(lines, strings.ToUpper(string(f.Severity))+": "+f.Message)
	}
	var wrapped []string
	for _, line := range append(append(lines, r.Program.Notes...), r.Spec.Notes...) {
		wrapped = append(wrapped, doc.Wrap(show.Text(line), 96, doc.Columns)...)
	}
	return slices.Insert(wrapped, 1, stampLines(r, s)...)
}

// stampLines adds to a stamp what the bytes cannot tell of a design.
func stampLines(r *design.Result, s stamp.Stamp) (lines []string) {
	s.Fingerprint = r.Fingerprint
	if r.SupplyFrom != design.Default {
		s.SupplyV = &r.SupplyV
	}
	for _, c := range r.Channels {
		if !c.Used {
			s.Unused = append(s.Unused, stamp.Output{Chip: c.Chip, Pin: c.Pin})
		}
	}
	if v := r.VCOM; v != nil && len(v.Outputs) == 0 {
		s.Options = append(slices.Clip(s.Options), stamp.Value{Name: "vcom", Value: show.Number(*v.TargetV)})
	}
	const width = 96
	for _, word := range s.Words() {
		if lines == nil || len(lines[len(lines)-1])+len(word) >= width {
			lines = append(lines, stamp.Prefix)
		}
		lines[len(lines)-1] += " " + word
	}
	return lines
}

func supplyAndSpares(r *design.Result) []string {
	lines := []string{"Designed for a supply of " + show.Volts(r.SupplyV) + "."}
	if r.SupplyFrom == design.Default {
		lines[0] = strings.TrimSuffix(lines[0], ".") + ", the default."
	}
	for chip := range r.Chips {
		var unused []string
		for _, c := range r.Channels {
			if c.Chip == chip && !c.Used {
				unused = append(unused, c.Pin)
			}
		}
		if unused != nil {
			lines = append(lines, fmt.Sprintf("Unused on chip %d: %s.", chip, strings.Join(unused, ", ")))
		}
	}
	return lines
}

func describe(t design.Transfer) string {
	first, last := t.Writes[0], t.Writes[len(t.Writes)-1]
	switch {
	case len(t.Writes) > 1:
		return fmt.Sprintf("chip %d, %s to %s", t.Chip, first.Name, last.Name)
	case first.OutputV == nil:
		return first.Name + ": " + first.Label
	}
	return show.Text(fmt.Sprintf("%s: %s, code %d, %.4f V", first.Name, writeLabel(first), first.Value, *first.OutputV))
}

// lines writes a comment line and a line of data for each transfer.
func lines(w io.Writer, r *design.Result, s stamp.Stamp, note, setUp string, data func(design.Transfer) string) error {
	var b strings.Builder
	for _, line := range append(preamble(r, s), note) {
		b.WriteString("# " + line + "\n")
	}
	b.WriteString(setUp)
	for _, t := range r.Program.Transfers {
		b.WriteString("# " + describe(t) + "\n" + data(t) + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// Hex writes one transfer a line.
func Hex(w io.Writer, r *design.Result, s stamp.Stamp) error {
	note := "Each line is a 16-bit word, sent most significant bit first."
	if r.Program.Bus == part.I2C {
		note = "Each line is one I2C write, the 7-bit address first."
	}
	return lines(w, r, s, note, "", hexLine)
}

// I2CTransfer writes commands for i2ctransfer, of the Linux i2c-tools.
func I2CTransfer(w io.Writer, r *design.Result, s stamp.Stamp, bus int) error {
	if r.Program.Bus != part.I2C {
		return say.Errorf("the %s is not an I²C part, so there are no i2ctransfer lines; use {format} hex or c", PartName(r))
	}
	note := say.Sprintf("These write to I2C bus %d; make sure that is the chip's ({i2c-bus}).", bus)
	if _, err := io.WriteString(w, "#!/bin/sh\n"); err != nil {
		return err
	}
	return lines(w, r, s, note, "set -e\n", func(t design.Transfer) string {
		return fmt.Sprintf("i2ctransfer -y %d w%d@0x%02x %s", bus, len(t.Bytes), *t.Address, hexBytes(t.Bytes, "0x%02x", " "))
	})
}

// comment parts the characters that could end a C comment, open one, or splice lines.
func comment(text string) string {
	text = strings.NewReplacer(`\`, "<U+005C>", "??", "? ? ").Replace(text)
	return strings.ReplaceAll(strings.ReplaceAll(text, "*/", "* /"), "/*", "/ *")
}

// CHeader writes the transfers as a C array.
func CHeader(w io.Writer, r *design.Result, s stamp.Stamp) error {
	name := strings.ReplaceAll(r.Part, "-", "_")
	macro, transfers := strings.ToUpper(name), r.Program.Transfers
	var b strings.Builder
	b.WriteString("/*\n")
	for _, line := range preamble(r, s) {
		b.WriteString(" * " + comment(line) + "\n")
	}
	fmt.Fprintf(&b, " */\n#ifndef TAPGEN_%s_H\n#define TAPGEN_%[1]s_H\n\n#include <stdint.h>\n\n", macro)
	const unused = "#ifdef __GNUC__\n__attribute__((unused))\n#endif\n"
	if r.Program.Bus == part.SPI {
		fmt.Fprintf(&b, "#define %s_WORD_COUNT %d\n\n/* Send each word most significant bit first. */\n",
			macro, len(transfers))
		fmt.Fprintf(&b, "%sstatic const uint16_t %s_words[%s_WORD_COUNT] = {\n", unused, name, macro)
		for _, t := range transfers {
			fmt.Fprintf(&b, "    0x%s, /* %s */\n", hexLine(t), comment(describe(t)))
		}
	} else {
		longest := 0
		for _, t := range transfers {
			longest = max(longest, len(t.Bytes))
		}
		fmt.Fprintf(&b, "#define %s_TRANSFER_COUNT %d\n\n", macro, len(transfers))
		fmt.Fprintf(&b, "struct %s_transfer {\n    uint8_t address; /* 7-bit */\n    uint8_t length;\n    uint8_t "+
			"bytes[%d];\n};\n\n", name, longest)
		fmt.Fprintf(&b, "%sstatic const struct %s_transfer %[2]s_transfers[%s_TRANSFER_COUNT] = {\n", unused, name, macro)
		for _, t := range transfers {
			fmt.Fprintf(&b, "    /* %s */\n    {0x%02X, %d, {%s}},\n",
				comment(describe(t)), *t.Address, len(t.Bytes), hexBytes(t.Bytes, "0x%02X", ", "))
		}
	}
	b.WriteString("};\n\n#endif\n")
	_, err := io.WriteString(w, b.String())
	return err
}
