package own

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file reads the record that a request form in PDF carries in its metadata.

// A Page is that record. It holds nothing that is not printed on the form.
type Page struct {
	FormatVersion int       `json:"format_version"`
	Part          string    `json:"part"`
	OrderCode     string    `json:"order_code"`
	Package       string    `json:"package"`
	Fingerprint   string    `json:"fingerprint"`
	Forced        bool      `json:"forced"`
	VregV         float64   `json:"vreg_v"`
	Taps          []PageTap `json:"taps"`
}

// A PageTap is one row of the form.
type PageTap struct {
	Pin     string   `json:"pin"`
	Tap     int      `json:"tap"`
	Label   string   `json:"label"`
	TargetV *float64 `json:"target_v"`
	Used    bool     `json:"used"`
}

func findPage(data []byte) (p Page, err error) {
	// A PDF that was changed has its newest metadata last.
	at := bytes.LastIndex(data, []byte("<"+words.PageTag+">"))
	if at < 0 {
		return p, errors.New("this PDF has no tapgen record, and its printed page is not read; " +
			"only a request form has one, unless it was printed again " +
			"or an earlier tapgen wrote it. Give the XLSX form or the JSON result, or copy the table to a text file")
	}
	text, _, _ := bytes.Cut(data[at+len(words.PageTag)+2:], []byte("<"))
	record, err := base64.StdEncoding.AppendDecode(nil, bytes.TrimSpace(text[:min(len(text), 1<<18)]))
	if err == nil {
		err = json.Unmarshal(record, &p)
	}
	isWhole := p.Part != "" && p.Fingerprint != "" && len(p.Taps) <= maxSettings
	switch {
	case p.FormatVersion > design.FormatVersion:
		return p, fmt.Errorf("format_version %d is newer than the %d that this tapgen reads; upgrade tapgen",
			p.FormatVersion, design.FormatVersion)
	case err != nil || !isWhole:
		return p, errors.New("the tapgen record in this PDF is damaged; give the XLSX form or the JSON result")
	}
	return p, nil
}

func (c *File) readPage(data []byte, parts Parts) error {
	page, err := findPage(data)
	var p *part.Part
	if err == nil {
		p, err = parts(page.Part)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	const unread = "the record embedded in the PDF was read, not its printed page: " +
		"compare the fingerprint, VREG and the taps with the page yourself"
	c.Notice = fmt.Errorf("%s: %s", c.Name, unread)
	c.Saved = &design.Saved{Part: p.Name, Settings: design.Settings{
		Name: c.Name, Fingerprint: show.Text(page.Fingerprint), References: []tap.Reference{{HighV: page.VregV}},
		Notes: []string{"Only " + unread + ".", say.Sprintf("The PDF has no supply, ambient or loads. " +
			"Give {vdd}, {ambient} and {targets}, or check the XLSX form.")},
	}}
	s, o, targets := &c.Saved.Settings, &c.Saved.Options, design.Table{Name: c.Name}
	switch at := slices.IndexFunc(p.Packages,
		func(k part.Package) bool { return k.OrderCode == page.OrderCode && packageName(k) == page.Package }); {
	case at < 0:
		return fmt.Errorf("%s: the %s has no package with the ordering code %s", c.Name, p.Name, show.Quote(page.OrderCode))
	case at > 0:
		o.Package = p.Packages[at].Name
	}
	if page.Forced {
		s.Faults = append(s.Faults, "The form says FORCED: its design broke a limit, under conditions that the PDF does "+
			"not contain. Check the XLSX form or the JSON result.")
	}
	for i, t := range page.Taps {
		s.Outputs = append(s.Outputs, design.Setting{Label: t.Label, Pin: t.Pin, Code: t.Tap, Unused: !t.Used})
		if t.TargetV != nil {
			targets.Targets = append(targets.Targets, design.Target{Label: t.Label, Volts: *t.TargetV})
		}
		if page.Forced {
			continue
		}
		// A form that was not forced shows which of these options were given.
		if pin := read.PinNamed(p.Pins(), t.Label); pin != "" && pin != t.Pin {
			o.IgnorePinNames = true
		}
		if t.Used && slices.ContainsFunc(page.Taps[:i], func(u PageTap) bool { return u.Used && u.Tap == t.Tap }) {
			o.AllowSharedTaps = true
		}
	}
	if targets.Targets != nil {
		c.Saved.Tables = []design.Table{targets}
	}
	return nil
}
