package project

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/part"
)

// This file finds the part, and says which of a file's values hold for it.

// DefaultPart is the name of the mask.
func DefaultPart() string { return part.Names()[0] }

func title(name string) string { return strings.ToUpper(name) }

// AddPart reads a part file.
func (p *Project) AddPart(f read.File) error {
	added, err := part.Parse(f.Name, f.Data, string(p.Given.Encoding))
	if err != nil {
		return err
	}
	if slices.Contains(part.Names(), added.Name) || findPart(p.partFiles, added.Name) != nil {
		return fmt.Errorf("%s: there is already a part named %q; give this one another name", f.Name, added.Name)
	}
	p.partFiles = append(slices.Clip(p.partFiles), added)
	return nil
}

func findPart(parts []*part.Part, name string) *part.Part {
	i := slices.IndexFunc(parts, func(p *part.Part) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 {
		return nil
	}
	return parts[i]
}

// userParts returns those that are not built in. A part file comes before a saved part of the same name.
func (p *Project) userParts() []*part.Part {
	parts := slices.Clone(p.partFiles)
	for _, saved := range p.savedParts {
		if findPart(parts, saved.Name) == nil {
			parts = append(parts, saved)
		}
	}
	return parts
}

// Parts returns the built-in parts, then the user's.
func (p *Project) Parts() (parts []*part.Part, err error) {
	for _, name := range part.Names() {
		builtin, err := part.Builtin(name)
		if err != nil {
			return nil, err
		}
		parts = append(parts, builtin)
	}
	return append(parts, p.userParts()...), nil
}

func (p *Project) partNamed(name string) (*part.Part, error) {
	if found := findPart(p.userParts(), name); found != nil {
		return found, nil
	}
	return part.Builtin(name)
}

// FindPart returns the named part. Without a name it is the one in the only part file, or the mask.
func (p *Project) FindPart(name string) (*part.Part, error) {
	switch {
	case name != "":
		return p.partNamed(name)
	case len(p.partFiles) > 1:
		return nil, say.Errorf("there are several part files; choose a part with {part}")
	case len(p.partFiles) == 1:
		return p.partFiles[0], nil
	}
	return part.Builtin(DefaultPart())
}

// OwnPart returns the name of the part that a step keeps: a saved design's, unless a flag names
// another; or the one that is given for a table, and failing that the table's own.
func (p *Project) OwnPart() string {
	if p.IsSaved() && !p.Given.Explicit("part") {
		return p.File.Part
	}
	return cmp.Or(p.Given.Part, p.File.Part)
}

// KeepPart is UsePart for a step that keeps the file's codes.
func (p *Project) KeepPart() error {
	name := p.OwnPart()
	if p.IsSaved() && !strings.EqualFold(name, p.File.Part) {
		return say.Errorf("%s: this design is for the %s, but {part} is %s; `tapgen solve` gives a design for another part",
			p.Name(), p.File.Part, name)
	}
	return p.UsePart(name)
}

// UsePart sets the part. A flag that does not apply to it stays, for the library to refuse. A
// config key is skipped, since a config serves several parts.
func (p *Project) UsePart(name string) (err error) {
	if p.Part, err = p.FindPart(name); err != nil {
		return err
	}
	given := &p.Given
	for f := range option.Fields(given) {
		switch {
		case f.Given() && p.unfinished && p.isForAnotherPart(f):
			given.Clear(f.Name)
		case !f.Given() || given.Explicit(f.Name):
		case f.Name == "package" && p.Part.Mask != nil && !suits(f, p.Part):
			return given.At(f.Name, fmt.Errorf("the %s has no package %q; `tapgen parts %s` lists them",
				title(p.Part.Name), f, p.Part.Name))
		case !f.AppliesTo(p.Part) || f.Name == "package" && !suits(f, p.Part):
			p.notify("%w", given.At(f.Name, fmt.Errorf("%s does not apply to the %s and was not used",
				f.Name, title(p.Part.Name))))
			given.Clear(f.Name)
		}
	}
	return nil
}

// isForAnotherPart is true of a value that suits some part, but not the project's. The page has no field for it now.
func (p *Project) isForAnotherPart(f option.Field) bool {
	if suits(f, p.Part) {
		return false
	}
	parts, _ := p.Parts()
	return slices.ContainsFunc(parts, func(other *part.Part) bool { return suits(f, other) })
}

// likeliestPart is for inputs that were refused before they gave a part.
func (p *Project) likeliestPart() *part.Part {
	found, err := p.FindPart(cmp.Or(p.Given.Part, p.File.Part))
	if err != nil {
		found, _ = part.Builtin(DefaultPart())
	}
	return found
}

// changesPart reports whether the file is known to be for another part.
func (p *Project) changesPart(target *part.Part) bool {
	return p.File.Part != "" && !strings.EqualFold(p.File.Part, target.Name)
}

// inherited returns the file's values that hold for a part. If the file does not name its own,
// they hold as far as they suit.
func (p *Project) inherited(target *part.Part) Values {
	if target == nil {
		return p.File
	}
	if p.changesPart(target) {
		own := p.otherParts[target.Name].Without(func(f option.Field) bool {
			return !suits(f, target) || slices.Contains(p.cleared, f.Name)
		})
		return own.over(p.File.Without(func(f option.Field) bool { return f.Group.OfOnePart }))
	}
	v := p.File
	if csv := p.source.CSV; csv != nil {
		v = Values{Bus: csv.Control(target)}.over(v)
	}
	return v.Without(func(f option.Field) bool {
		switch {
		case !f.Group.OfOnePart:
			return false
		case p.File.Part == "":
			return !suits(f, target) || isDefault(f, target)
		}
		return isDefault(f, target)
	})
}

// Suits reports whether an option, with the value that was typed, means anything for a part.
func Suits(o *option.Option, text string, p *part.Part) bool {
	var v Values
	if text == "" || v.Set(o.Name, text) != nil {
		return o.AppliesTo(p)
	}
	f, _ := option.FieldOf(&v, o)
	return suits(f, p)
}

// suits reports whether the part has what the value names.
func suits(f option.Field, p *part.Part) bool {
	if !f.AppliesTo(p) {
		return false
	}
	switch f.Name {
	case "package":
		return slices.ContainsFunc(p.Packages, func(k part.Package) bool { return strings.EqualFold(k.Name, f.String()) })
	case "mode":
		return slices.Contains(p.Bus.Modes, part.Mode(f.String()))
	}
	return true
}

// isDefault reports whether a value of the bus is what the part would get without it. Bytes state
// every such value, whether it was chosen or not.
func isDefault(f option.Field, p *part.Part) bool {
	if f.Group != option.Bus || p.Bus == nil {
		return false
	}
	defaults := Values{I2CBus: new(1), Bus: design.BusOptions{Oscillator: "internal", BandgapTrimMV: new(0.0),
		Bank: new(0)}}
	if p.Bus.Kind == part.I2C {
		defaults.Bus.Mode, defaults.Bus.ByteOrder, defaults.Design.I2CAddress = p.Bus.Modes[0], p.Bus.ByteOrder,
			&p.Bus.Addresses[0]
	}
	return slices.Equal(format(f), defaults.Texts(f.Name))
}

// chosen returns the values, less the defaults of a part's bus.
func (v Values) chosen(p *part.Part) Values {
	return v.Without(func(f option.Field) bool { return f.Given() && isDefault(f, p) })
}
