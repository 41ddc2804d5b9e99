package part

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/tomlfile"
)

const formatVersion = 1

// Parse reads and checks a part file. Errors begin with fileName and the line. The encoding
// may be empty: it is needed only for a legacy code page that cannot be told from the others.
func Parse(fileName string, text []byte, encoding string) (*Part, error) {
	p, file, err := tomlfile.Decode[Part](fileName, text, encoding)
	if p.FormatVersion > formatVersion {
		return nil, fmt.Errorf("%s: format_version %d is newer than the %d that this tapgen reads; upgrade tapgen",
			fileName, p.FormatVersion, formatVersion)
	}
	if err != nil {
		return nil, fmt.Errorf("%w (docs/parts.md describes part files)", err)
	}
	if r := p.References; p.FromSupply() {
		r.AboveGroundV, r.BelowSupplyV = cmp.Or(r.AboveGroundV, new(0.0)), cmp.Or(r.BelowSupplyV, new(0.0))
	}
	c := checker{where: file.Where}
	if c.part(&p); c.err != nil {
		return nil, c.err
	}
	return &p, nil
}

// Validate makes the checks of [Parse] on a part that was built or changed in Go.
func (p *Part) Validate() error {
	if p == nil {
		return errors.New("there is no part; get one from part.Builtin or part.Parse")
	}
	c := checker{where: func(string) string { return "part " + show.Quote(p.Name) }}
	c.part(p)
	return c.err
}
