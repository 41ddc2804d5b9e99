package web

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// This file turns a session into the inputs of a project. A field that is typed is what a flag is at a terminal.

// builtinParts are parsed once, and never changed. They cannot fail.
var builtinParts = sync.OnceValue(func() []*part.Part {
	parts, _ := new(project.Project).Parts()
	return parts
})

// openWork goes on after an error, so that the page can still show every file and field.
func openWork(s *session, fonts []string) *work {
	w := &work{session: s, fonts: fonts, ledgers: map[project.Role]table.Ledger{}, parts: builtinParts()}
	in, typingErr := s.inputs()
	in.Notify, in.Ledger = w.notify, w.keepLedger
	p, err := project.Build(in)
	w.project, w.part, w.fromFile, w.err = p, p.Part, p.AsOpened(), cmp.Or(s.refuseThousands(), typingErr, err)
	if all, err := w.allParts(); err == nil {
		w.parts = all
	}
	if w.err == nil && w.Files != nil {
		p.NotifyUnapplied()
	}
	return w
}

// allParts adds those of the part files, and one that a saved design brought with it.
func (w *work) allParts() ([]*part.Part, error) {
	if w.file(project.PartFile) == nil && slices.Contains(part.Names(), w.part.Name) {
		return builtinParts(), nil
	}
	return w.project.Parts()
}

// inputs leaves out a field whose text is refused, and returns the first such error.
func (s *session) inputs() (in project.Inputs, err error) {
	in = project.Inputs{
		Unfinished: true, Files: s.Files, Choices: s.projectChoices(), Nudges: s.Nudges,
		SolveAgain: s.SolveAgain, NoSavedRamp: s.NoSavedRamp, MeasuredV: s.MeasuredV,
	}
	if s.Rows != nil {
		in.Files = append(slices.Clip(s.Files), editedFile(s.Rows))
	}
	give := func(name string, texts ...string) {
		if refusal := in.Given.Set(name, texts...); refusal != nil {
			in.Given.Clear(name)
			err = cmp.Or(err, refusal)
		}
	}
	var prices []string
	for _, name := range slices.Sorted(maps.Keys(s.Options)) {
		text := fieldWithPoint(fieldNamed(name), s.Options[name])
		switch of, isPrice := strings.CutPrefix(name, pricePrefix); {
		case name == nextPart:
		case isPrice && text == "":
			in.ClearedPrices = append(in.ClearedPrices, of)
		case isPrice:
			prices = append(prices, of+"="+text)
		case text != "":
			give(name, text)
		case option.Named(name).Saved():
			in.Cleared = append(in.Cleared, name)
		}
	}
	give("price", prices...)
	for name, fields := range s.PartFields {
		other := project.PartOptions{Part: name}
		for field, text := range fields {
			other.Options = append(other.Options, stamp.Value{Name: field, Value: fieldWithPoint(fieldNamed(field), text)})
		}
		in.OtherParts = append(in.OtherParts, other)
	}
	return in, err
}

// fieldText returns what a field shows: what was typed, or else the file's value.
func (w *work) fieldText(name string) string {
	if text, touched := w.Options[name]; touched {
		return text
	}
	if of, isPrice := strings.CutPrefix(name, pricePrefix); isPrice {
		for _, price := range w.fromFile.Costs.Prices {
			if price.Part == of {
				return text(&price.Each)
			}
		}
	}
	return strings.Join(w.fromFile.Texts(name), "")
}
