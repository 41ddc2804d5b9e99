package workbook

import (
	"bufio"
	"encoding/xml"
	"io"
	"strings"
)

// This file walks the XML of one part, in bounded memory.

const maxDepth, maxToken = 64, 1 << 20

// An element is a tag that opens, or one that closes after some text.
type element struct {
	name, parent string
	attrs        []xml.Attr
	closing      bool
	text         []byte
}

func (e element) opens(name string) bool  { return !e.closing && e.name == name }
func (e element) closes(name string) bool { return e.closing && e.name == name }

func (e element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) is(name string) bool { return e.attr(name) == "1" || e.attr(name) == "true" }

// A meter ends a token that is too long.
type meter struct {
	io.Reader
	sinceToken int
}

func (m *meter) Read(p []byte) (int, error) {
	if m.sinceToken > maxToken {
		return 0, errDamaged
	}
	n, err := m.Reader.Read(p)
	m.sinceToken += n
	return n, err
}

// walk visits every tag. It reads to the end, so that the checksum is verified.
func (b *book) walk(name string, visit func(element) error) error {
	part := b.parts[strings.ToLower(name)]
	if part == nil {
		return errDamaged
	}
	// archive/zip gives no more than the stated size. Opening a part costs something too.
	b.unpacked += int(min(part.UncompressedSize64, MaxUnpacked)) + 1024
	if b.unpacked > MaxUnpacked {
		return errTooLarge
	}
	r, err := part.Open()
	if err != nil {
		return errDamaged
	}
	defer r.Close()
	source := &meter{Reader: r}
	decoder := xml.NewDecoder(bufio.NewReader(source))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	open, text := []string{""}, []byte{}
	for {
		token, err := decoder.RawToken()
		if err == io.EOF && len(open) == 1 {
			return nil
		} else if err != nil || len(open) > maxDepth {
			return errDamaged
		}
		source.sinceToken = 0
		switch t := token.(type) {
		case xml.StartElement:
			err = visit(element{name: t.Name.Local, parent: open[len(open)-1], attrs: t.Attr})
			open, text = append(open, t.Name.Local), text[:0]
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			if open[len(open)-1] != t.Name.Local {
				return errDamaged
			}
			open = open[:len(open)-1]
			err = visit(element{name: t.Name.Local, parent: open[len(open)-1], closing: true, text: text})
			text = text[:0]
		}
		if err != nil {
			return err
		}
	}
}
