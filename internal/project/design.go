package project

import (
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/stamp"
)

// A Design is what a step gives: a result, and the project that it came from.
type Design struct {
	*design.Result
	project Project
	values  Values // as the step left them

	beforeNudges *Design // nil without any
}

// Values returns those that the design was made with.
func (d *Design) Values() Values { return d.values }

// designOf joins a result with what passed through the step, and tells the user of all that did not.
func (p *Project) designOf(r *design.Result) *Design {
	d := &Design{Result: r, project: *p, values: p.Values()}
	d.values.Design = r.Options
	if r.Panel != nil {
		d.values.Panel = *r.Panel
	}
	if chosen := d.values.chosen(r.Spec); chosen.Bus != (design.BusOptions{}) && r.Spec.Bus != nil {
		_ = d.Encode() // the options are saved all the same, and `codes` says what is wrong with them
	}
	p.tellDropped(d)
	return d
}

// Encode works out the bytes for the bus.
func (d *Design) Encode() error { return d.Result.Encode(d.values.Bus) }

func (p *Project) tellDropped(d *Design) {
	had := p.File.chosen(d.Spec)
	if own, err := p.partNamed(p.File.Part); err == nil {
		had = p.inherited(own)
	}
	movesPart := p.changesPart(d.Spec)
	dropped := names(had.List(func(o *option.Option) bool {
		survives := slices.Equal(had.Texts(o.Name), d.values.Texts(o.Name))
		staysWithItsPart := movesPart && o.Group.OfOnePart
		return o.Saved() && !survives && !staysWithItsPart && !p.Given.Has(o.Name)
	}))
	if movesPart {
		p.tellOfOtherPart(d, had)
	}
	if dropped != nil {
		d.InputNotes = append(d.InputNotes, say.Sprintf("Not kept from the file: %s.", say.Options(dropped)))
		p.notify("not kept from %s in this design for the %s: %s", p.Name(), title(d.Part), say.Options(dropped))
	}
}

// tellOfOtherPart takes the values that the file had for its own part.
func (p *Project) tellOfOtherPart(d *Design, had Values) {
	was, now := title(p.File.Part), title(d.Part)
	d.InputNotes = slices.Insert(d.InputNotes, 0, say.Sprintf("The file is for the %s; this design is for the %s.", was, now))
	if !p.Given.Explicit("part") {
		p.notify("%s is for the %s, but this design is for the %s; give {part} %[2]s to keep the part", p.Name(), was, now)
	}
	notGivenAgain := func(o *option.Option) bool { return isOfOnePart(o) && !p.Given.Has(o.Name) }
	if left := names(had.List(notGivenAgain)); left != nil {
		d.InputNotes = append(d.InputNotes, say.Sprintf("Kept for the %s, and not used for the %s: %s.", was, now, say.Options(left)))
		p.notify("kept for the %s, and not used for the %s: %s", was, now, say.Options(left))
	}
	returned := p.inherited(d.Spec)
	if back := names(returned.List(notGivenAgain)); back != nil {
		d.InputNotes = append(d.InputNotes, say.Sprintf("As when the design was last on the %s: %s.", now, say.Options(back)))
		p.notify("as when the design was last on the %s: %s", now, say.Options(back))
	}
}

func names(values []stamp.Value) (names []string) {
	for _, v := range values {
		if !slices.Contains(names, v.Name) {
			names = append(names, v.Name)
		}
	}
	return names
}

// Reopen returns the project that the design's saved file would give.
func (d *Design) Reopen(name string) (*Project, error) {
	data, err := d.JSON()
	if err != nil {
		return nil, err
	}
	p := &Project{partFiles: d.project.partFiles}
	if err := p.Open(read.File{Name: name, Data: data}); err != nil {
		return nil, err
	}
	return p, p.KeepPart()
}
