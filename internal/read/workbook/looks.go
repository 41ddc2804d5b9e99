package workbook

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
)

// This file reads what changes the meaning of a stored value: its font and its number format.

type font struct{ struck, raised bool }

func (f *font) note(e element) {
	switch {
	case e.opens("strike"):
		f.struck = e.attr("val") == "" || e.is("val")
	case e.opens("vertAlign"):
		f.raised = e.attr("val") == "superscript"
	}
}

// raise keeps a footnote's mark from becoming part of a number.
func raise(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[r-'0']
		}
		return r
	}, text)
}

// A run is text in one font, which is the cell's unless it has its own.
type run struct {
	text string
	font *font
}

type richText []run

// note takes in a tag of an <si> or an <is>. The phonetic runs of Japanese text are left out.
func (t *richText) note(e element) {
	switch last := len(*t) - 1; {
	case e.opens("r"):
		*t = append(*t, run{})
	case e.closes("t") && e.parent != "r" && e.parent != "rPh":
		*t = append(*t, run{text: unescape(e.text)})
	case last < 0:
	case e.closes("t") && e.parent == "r":
		(*t)[last].text = unescape(e.text)
	case e.opens("rPr"):
		(*t)[last].font = &font{}
	case e.parent == "rPr" && (*t)[last].font != nil:
		(*t)[last].font.note(e)
	}
}

var escaped = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)

func unescape(raw []byte) string {
	text := string(raw)
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped().ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})
}

// show gives a cell the text, as it looks.
func (t richText) show(c *Cell, own font) {
	var kept, struck strings.Builder
	for _, r := range t {
		f := own
		if r.font != nil {
			f = *r.font
		}
		if f.raised {
			r.text = raise(r.text)
		}
		if f.struck {
			struck.WriteString(r.text)
		} else {
			kept.WriteString(r.text)
		}
	}
	c.Text, c.Amended = kept.String(), strings.TrimSpace(struck.String()) != ""
	if c.Amended && strings.TrimSpace(c.Text) == "" {
		c.Text, c.Struck, c.Amended = struck.String(), true, false
	}
}

func (b *book) readStrings(name string) error {
	var text richText
	runs := 0
	return b.walk(name, func(e element) error {
		text.note(e)
		if e.closes("si") {
			b.strings, runs, text = append(b.strings, text), runs+max(len(text), 1), nil
		}
		if runs+len(text) > maxCells {
			return errTooFull
		}
		return nil
	})
}

type style struct {
	font
	format *numberFormat
}

func (b *book) readStyles(name string) error {
	var fonts []font
	count := 0
	formats := builtInFormats()
	return b.walk(name, func(e element) error {
		switch {
		case e.opens("font") && e.parent == "fonts":
			fonts = append(fonts, font{})
		case e.closes("fonts"): // those that follow are for conditional formats
			fonts = append(fonts, font{})
		case e.parent == "font" && fonts != nil:
			fonts[len(fonts)-1].note(e)
		case e.opens("numFmt") && e.parent == "numFmts":
			id, _ := strconv.Atoi(e.attr("numFmtId"))
			formats[id] = parseFormat(cmp.Or(e.attr("formatCode"), "General"))
			count++
			if count > maxFormats {
				return errTooFull
			}
		case e.opens("dxf"):
			b.ruleFormats = append(b.ruleFormats, "")
			return b.spend("")
		case e.opens("numFmt") && e.parent == "dxf":
			b.ruleFormats[len(b.ruleFormats)-1] = e.attr("formatCode")
		case e.opens("xf") && e.parent == "cellXfs":
			id, _ := strconv.Atoi(e.attr("numFmtId"))
			s := style{format: formats[id]}
			if i, _ := strconv.Atoi(e.attr("fontId")); i >= 0 && i < len(fonts) {
				s.font = fonts[i]
			}
			b.styles = append(b.styles, s)
			return b.spend("")
		}
		return nil
	})
}
