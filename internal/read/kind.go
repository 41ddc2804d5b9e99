package read

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/textenc"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/part"
)

// This file decides what kind of file an input is. No other place looks at its bytes.

// Content is a file that has been parsed: a saved design, or else something with a table in it.
type Content struct {
	table.Source
	Saved *design.Saved // from a JSON result, a request form or bus data
	// Notice, if not nil, is what the user must be told of how the file was read.
	Notice error

	framed      design.BusOptions // how a saved design's codes were sent
	lacksSupply bool
}

// Parts finds a part by the name that a file gives.
type Parts func(name string) (*part.Part, error)

// maxLegacyBytes bounds a table that has to be read once in each code page.
const maxLegacyBytes = 128 << 10

// Decode unpacks a workbook, or decodes text. The encoding may be empty.
func (f File) Decode(encoding string) (s table.Source, err error) {
	switch s.Name = f.Name; {
	case workbook.Is(f.Data):
		s.Sheets, err = workbook.Read(f.Data)
	case isPDF(f.Data):
		err = errors.New("this is a PDF; copy its table to a text file or a workbook")
	case len(f.Data) > maxLegacyBytes && encoding == "" && textenc.IsLegacy(f.Data):
		err = say.Errorf("this is a binary file, or more than %d kB of text that is not UTF-8; save it as UTF-8, or name the code page with {encoding}", maxLegacyBytes>>10)
	default:
		s.Readings, err = textenc.Decode(f.Data, encoding)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", f.Name, err)
	}
	return s, nil
}

func isPDF(data []byte) bool { return bytes.HasPrefix(data, []byte("%PDF-")) }

// Parse decodes the file, and reads the design in it if it is a saved one.
func (f File) Parse(o table.Options, parts Parts) (c Content, err error) {
	if c.Name = f.Name; isPDF(f.Data) {
		return c, c.readPage(f.Data, parts)
	}
	if c.Source, err = f.Decode(o.Encoding); err != nil {
		return c, err
	}
	if c.Readings == nil {
		if c.Saved, err = Form(f.Name, c.Sheets, parts); c.Saved == nil && err == nil && o.Sheet == "" && isReview(c.Sheets) {
			err = c.errReport()
		}
		return c, err
	}
	switch text := c.Readings[0].Text; {
	case isBusData(text):
		err = c.readBus(text, parts)
	case isVerdict(text):
		err = c.errReport()
	case !strings.HasPrefix(strings.TrimSpace(text), "{") && !strings.HasSuffix(strings.ToLower(f.Name), ".json"):
	case len(c.Readings) > 1:
		err = say.Errorf("%s: this JSON is not UTF-8; save it as UTF-8, or name the code page with {encoding}", f.Name)
	default:
		err = c.readJSON([]byte(text))
	}
	return c, err
}

func isVerdict(text string) bool {
	return strings.HasPrefix(text, "HOLDS") && strings.Contains(text[:min(len(text), 200)], ": ") || strings.HasPrefix(text, "FAILS: ")
}

func isReview(sheets []workbook.Sheet) bool {
	rows := sheets[0].Rows
	return slices.ContainsFunc(rows[:min(len(rows), 8)], func(r workbook.Row) bool { return isVerdict(r.At(0).Text) })
}

func (c Content) errReport() error {
	return fmt.Errorf("%s: this is a report for people, which rounds its figures and is not read back; give the JSON or CSV of the same run (-o FILE.json), or the request form", c.Name)
}

func (c *Content) readJSON(data []byte) (err error) {
	if c.Saved, err = design.ParseSaved(c.Name, data); err != nil {
		return err
	}
	var saved struct {
		Program struct {
			Mode          part.Mode      `json:"mode"`
			ByteOrder     part.ByteOrder `json:"byte_order"`
			Oscillator    string         `json:"oscillator"`
			BandgapTrimMV *float64       `json:"bandgap_trim_mv"`
			Bank          *int           `json:"bank"`
		} `json:"program"`
	}
	if err := json.Unmarshal(data, &saved); err != nil {
		return fmt.Errorf("%s: its program is damaged: %w", c.Name, err)
	}
	p := saved.Program
	c.framed = design.BusOptions{Mode: p.Mode, ByteOrder: p.ByteOrder, Oscillator: p.Oscillator, BandgapTrimMV: p.BandgapTrimMV, Bank: p.Bank}
	return nil
}

// IsOwnCSV reports whether tapgen wrote the table.
func (c Content) IsOwnCSV() bool {
	return c.Saved == nil && c.Readings != nil && strings.Contains(c.Readings[0].Text, ",pin,code,output_v,error_mv,fingerprint")
}

var rowAddress = lazy.Regexp(`,\w{4}-\w{4},0x([0-9A-F]{2}),`)

// Address returns that of the one chip in tapgen's own CSV, unless it is the part's first.
func (c Content) Address(p *part.Part) *int {
	if !c.IsOwnCSV() || p.Bus == nil {
		return nil
	}
	if m := rowAddress().FindStringSubmatch(c.Readings[0].Text); m != nil { // of two chips, the first has the first
		if address, _ := strconv.ParseUint(m[1], 16, 8); slices.Index(p.Bus.Addresses, int(address)) > 0 {
			return new(int(address))
		}
	}
	return nil
}

// Framing returns how the file's codes were sent, as far as that applies to the part.
func (c Content) Framing(p *part.Part) design.BusOptions {
	switch {
	case c.Saved != nil && strings.EqualFold(c.Saved.Part, p.Name):
		return c.framed
	case c.Saved != nil || p.Bus == nil || c.Readings == nil || !strings.Contains(c.Readings[0].Text, ",fingerprint,address,register,bytes,note\n"):
		return design.BusOptions{}
	}
	text := c.Readings[0].Text // tapgen's own CSV, perhaps for another part
	o := framing(text)
	if !slices.Contains(p.Bus.Modes, o.Mode) {
		o.Mode = ""
	}
	if p.Bus.ByteOrderAssumed == "" {
		o.ByteOrder = ""
	}
	if p.Bus.Banks == nil {
		o.Bank = nil
	}
	if m := saysControl().FindStringSubmatch(text); m != nil && p.Bus.Control != nil {
		value, _ := strconv.Atoi(m[1])
		setControl(&o, p.Bus.Control, value)
	}
	return o
}

// Targets reads a table of targets, or takes those of a saved design.
func (c Content) Targets(o table.Options, known Known) (design.Table, error) {
	switch {
	case c.Saved == nil:
		return Targets(c.Source, o, known)
	case len(c.Saved.Tables) != 1:
		return design.Table{}, fmt.Errorf("%s: this saved design has %d tables of targets, not one; `tapgen check` with -o FILE.csv turns its outputs into one",
			c.Name, len(c.Saved.Tables))
	}
	t := c.Saved.Tables[0]
	t.SupplyV, t.VCOMV, t.Warnings = c.Saved.Stated().SupplyV, c.Saved.Options.VCOMV, c.Saved.Settings.Warnings
	t.Notes = []string{"Only the targets, the supply and VCOM were taken from this saved design."}
	return t, nil
}

// Settings reads a table of taps or codes, or takes those of a saved design.
func (c Content) Settings(o table.Options, given design.Options) (design.Settings, error) {
	if c.Saved == nil {
		return Settings(c.Source, o, given)
	}
	s := c.Saved.Settings
	if given.Part.FromSupply() && c.Saved.Tables == nil && given.SupplyV != nil && *given.SupplyV != s.References[0].HighV {
		s.Warnings = append(slices.Clip(s.Warnings), say.Sprintf("These codes are for a supply of %s, but {vdd} is %s, and every output scales with it. Solve the targets again.",
			show.Volts(s.References[0].HighV), show.Volts(*given.SupplyV)))
	}
	if c.lacksSupply && given.SupplyV == nil {
		s.Warnings = append(slices.Clip(s.Warnings), say.Sprintf("The file does not say which supply it was written for, so the default was used. Give {vdd}."))
	}
	return s, nil
}

// ErrHoldsCodes is in the error for a table of settings that was read as one of targets.
var ErrHoldsCodes = errors.New("this table holds a tap or a code for each channel, not voltages; `tapgen check` reads it")

// lacking returns the headers of a table that was refused for lack of the column that it needs.
func lacking(err error) []string {
	if e, ok := errors.AsType[*table.NoColumnError](err); ok {
		return e.Headers
	}
	return nil
}

// replaceCause keeps the place of an error.
func replaceCause(err error, format string, args ...any) error {
	at, _ := errors.AsType[*table.Error](err)
	return &table.Error{File: at.File, Line: at.Line, Column: at.Column, Err: say.Errorf(format, args...)}
}

// HasCodes reports whether a table has a column that is headed as taps or codes.
func (c Content) HasCodes(o table.Options) bool { return heads(c.Source, settingsSchema, o) }

// heads reports whether a table names every column that a schema needs.
func heads(f table.Source, s table.Schema, o table.Options) (all bool) {
	o.Ledger = nil
	_, _ = table.Read(f, s, o, func(t *table.Table) error { // any fault is left to the reader that follows
		all = !slices.ContainsFunc(s.Needs, func(role table.Role) bool { return !t.Named(role) })
		return nil
	})
	return all
}

// A Kind is what a file is for.
type Kind int

// The kinds. A file of targets or settings, a saved design, and whatever else, is a DesignFile.
const (
	DesignFile Kind = iota
	CellFile
	DriverFile
	RampFile
)

// Kind tells by the headers.
func (f File) Kind() Kind {
	s, err := f.Decode("")
	switch none := (table.Options{}); {
	case err != nil:
	case isToolFile(s):
		return RampFile
	case heads(s, cellSchema, none):
		return CellFile
	case heads(s, rampSchema, none):
		return RampFile
	case heads(s, driverSchema, none) && !heads(s, targetsSchema, none) && !heads(s, settingsSchema, none):
		return DriverFile
	}
	return DesignFile
}
