package read

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/read/vocab"
	"github.com/tapgen/tapgen/tap"
)

// This file reads what a table of settings says of its supply, its references and its voltages,
// and holds that against the options and the codes.

const conditionNames = `(?i)\b(VREG(?:[ _]?OUT)?|V?REF[HL]2?|AVDD|VDDA|VDA)(?:_V)?\b`

var (
	conditionName = lazy.Regexp(`^` + conditionNames)
	statement     = lazy.Regexp(conditionNames + `\s*(?:[(\[](m?V)[)\]])?\s*(?:[=:]|is\b)?\s*(?:\(?(\d+(?:[.,]\d+)?(?:E[+-]\d+)?)\)?(?:\s*(m?V)\b)?(\s*[\d*/×]|[.,]?\w)?)?`)
	someVolts     = lazy.Regexp(`(?i)\d\s*m?V\b|\d[.,]\d`)
	logicOrSupply = lazy.Regexp(`(?i)\bVDD\s*[=:]?\s*\d`)
)

func statesCondition(text string) bool { return len(text) < 200 && conditionName().MatchString(text) }

// A stated value is one that the file gives, under the name of its option.
type stated struct {
	volts float64
	row   table.Row
}

func optionFor(name string) say.Option {
	name = strings.ToLower(name)
	switch {
	case strings.HasPrefix(name, "vreg"):
		return "vreg"
	case strings.Contains(name, "ref"):
		return say.Option(strings.TrimPrefix(name, "v"))
	}
	return "vdd"
}

// A sentence is a row that may state a condition, and its text.
type sentence struct {
	table.Row
	text string
}

// asSentence puts a condition's name before its value, in whichever order the columns are.
func asSentence(r labelled) sentence {
	values := slices.DeleteFunc(r.Texts(), func(text string) bool { return !isNumber(text) })
	if len(values) == 1 && r.Name != "" && conditionName().FindString(r.Name) == r.Name {
		return sentence{r.Row, r.Name + " " + values[0]}
	}
	return sentence{r.Row, r.Text()}
}

func (s *settingsReader) statements(sentences []sentence) (map[say.Option]stated, error) {
	found := map[say.Option]stated{}
	for _, sentence := range sentences {
		r, text := sentence.Row, sentence.text
		if len(text) > 1000 || !strings.ContainsAny(text, "0123456789") {
			s.PassRow(r, "title")
			continue
		}
		for _, m := range statement().FindAllStringSubmatch(text, -1) {
			name, unitBefore, number, unit, rest := m[1], m[2], m[3], m[4], m[5]
			option := optionFor(name)
			q, ok := units.Parse(number + cmp.Or(unit, unitBefore))
			volts, err := q.In(units.Volt, units.Volt, s.Mark())
			isVolts := ok && err == nil && volts <= design.MaxVolts
			runsOn := rest != "" && unit == ""
			switch before, repeated := found[option]; {
			case number == "" && !someVolts().MatchString(text):
			case number == "":
				s.GuessRow(r, "Line %d names %s, but gives no value that could be read. Write it as %[2]s = 15.0 V, or leave "+
					"the name out.", r.Line, name)
			case !isVolts || runsOn:
				return nil, s.Errorf(r, "%s is not clear in %s; allowed: one number of volts, as in %[1]s = 15.0 V",
					name, show.Quote(text))
			case repeated && before.volts != volts:
				return nil, s.Errorf(r, "%s is %s here but %s on line %d; correct one",
					name, show.Volts(volts), show.Volts(before.volts), before.row.Line)
			default:
				found[option] = stated{volts, r}
				s.UseRow(r, string(option))
				if s.isAside(r) && !s.gives(option) {
					s.GuessRow(r, "%s = %s was taken from the comment on line %d, which says more than that. "+
						"If it is right, give %s or take the other words out.", name, show.Volts(volts), r.Line, option)
				}
			}
		}
		if s.given.SupplyV == nil && logicOrSupply().MatchString(text) {
			s.GuessRow(r, "VDD on line %d was not taken as the analog supply. If it is that, give {vdd} or name it AVDD.",
				r.Line)
		}
	}
	return found, nil
}

// isAside reports whether a row is a comment with other words before its value, as in "# old: VREG = 15 V".
func (s *settingsReader) isAside(r table.Row) bool {
	return slices.ContainsFunc(s.Comments, func(c table.Row) bool { return c.Line == r.Line }) &&
		!statesCondition(strings.TrimLeft(r.Text(), `"#/* `))
}

func (s *settingsReader) gives(option say.Option) bool {
	g := s.given
	return map[say.Option]*float64{"vdd": g.SupplyV, "vreg": g.VregV, "refh": g.RefHV, "refl": g.RefLV, "refh2": g.RefH2V,
		"refl2": g.RefL2V}[option] != nil
}

func (s *settingsReader) readConditions(sentences []sentence) error {
	found, err := s.statements(sentences)
	if err != nil {
		return err
	}
	if supply, ok := found["vdd"]; ok {
		s.result.SupplyV = &supply.volts
	}
	g, mask := s.given, s.given.Part.Mask != nil
	fromFile := false
	for _, c := range []struct {
		option say.Option
		value  **float64
	}{{"vreg", &g.VregV}, {"refh", &g.RefHV}, {"refl", &g.RefLV}, {"refh2", &g.RefH2V}, {"refl2", &g.RefL2V}} {
		own, ok := found[c.option]
		switch name := strings.ToUpper(string(c.option)); {
		case !ok:
		case mask != (c.option == "vreg") || g.Part.FromSupply():
			return s.Errorf(own.row, "the %s has no %s; name the part that this table is for with {part}",
				strings.ToUpper(g.Part.Name), name)
		case num.Or(*c.value, own.volts) != own.volts:
			return s.Errorf(own.row, "%s is %s here, but %s is %s; leave that out, or correct the file",
				name, show.Volts(own.volts), c.option, show.Volts(**c.value))
		default:
			*c.value, fromFile = &own.volts, true
			s.Note("%s = %s was read from line %d.", name, show.Volts(own.volts), own.row.Line)
		}
	}
	return s.settleReferences(g, fromFile)
}

// A point is a code, and the voltage that the file gives beside it.
type point struct {
	labelled
	code  int
	volts float64
}

// A listing is the voltages of each chip.
type listing struct {
	role   table.Role
	byChip [2][]point
	digitV float64 // the last digit that is printed
}

func (s *settingsReader) listing() (l listing, err error) {
	l.role, l.digitV = wantedV, 0.1
	if s.Has(outputV) {
		l.role = outputV
	}
	for i, r := range s.rows {
		if o := s.result.Outputs[i]; !table.IsBlank(s.Cell(r.Row, l.role)) {
			p := point{labelled: r, code: o.Code}
			if p.volts, err = s.Number(r.Row, l.role, units.Volt, units.Volt); err != nil {
				return l, err
			}
			l.digitV = min(l.digitV, math.Pow10(-show.Decimals(p.volts, 0)))
			chip := min(max(o.Chip, 0), 1)
			l.byChip[chip] = append(l.byChip[chip], p)
		}
		s.Pass(r.Row, wantedV, "target")
	}
	return l, nil
}

func (s *settingsReader) settleReferences(g design.Options, fromFile bool) error {
	l, err := s.listing()
	if err != nil {
		return err
	}
	p, gamma := g.Part, 0
	ladder, chips := tap.Ladder{Steps: p.Ladder.Steps, MaxCode: p.Ladder.MaxCode}, 1
	for _, o := range s.result.Outputs {
		if vocab.ParseLabel(cmp.Or(o.Pin, o.Label)).Kind != vocab.VCOM {
			gamma++
		}
		if p.MaxChips() > 1 && (o.Chip > 0 || gamma > len(p.Pins())) {
			chips = 2
		}
	}
	if chips > 1 && !s.Has(chip) && l.byChip[0] != nil {
		s.Guess(l.byChip[0][0].Row, l.role, "The voltages from %s on were not compared with the codes, as no column says "+
			"which chip each is on. Add one headed chip.", s.Where(l.byChip[0][0].Row, l.role))
		l.byChip[0] = nil
	}
	var refs []tap.Reference
	for chip := range chips {
		lowV, highV := g.RefLV, g.RefHV
		if p.Mask != nil {
			lowV, highV = new(0.0), g.VregV
		} else if p.FromSupply() {
			r, err := s.trial(nil)
			if err != nil {
				return s.passFingerprints()
			}
			lowV, highV = new(0.0), &r.SupplyV
		} else if chip > 0 {
			lowV, highV = cmp.Or(g.RefL2V, lowV), cmp.Or(g.RefH2V, highV)
		}
		ref, known := tap.Reference{LowV: num.Or(lowV, 0), HighV: num.Or(highV, 0)}, lowV != nil && highV != nil
		if !known {
			ref, known = l.references(chip, ladder, lowV, highV)
			if !known {
				return s.passFingerprints() // Check asks for them
			}
			fromFile = true
			s.sayInferred(l, l.byChip[chip][0], ref)
		}
		s.holdVoltages(l, chip, ladder, ref)
		refs = append(refs, ref)
	}
	if fromFile {
		s.result.References = refs
	}
	return s.holdFingerprint(refs)
}

// references returns the roundest ones that give every listed voltage, to the last digit.
func (l listing) references(chip int, ladder tap.Ladder, lowV, highV *float64) (tap.Reference, bool) {
	points := l.byChip[chip]
	if len(points) < 2 {
		return tap.Reference{}, false
	}
	byCode := func(a, b point) int { return a.code - b.code }
	low, high := slices.MinFunc(points, byCode), slices.MaxFunc(points, byCode)
	if lowV != nil {
		low = point{volts: *lowV}
	}
	stepV := (high.volts - low.volts) / float64(high.code-low.code)
	bottom := low.volts - stepV*float64(low.code)
	for scale := 10.0; scale <= 1e6; scale *= 10 {
		ref := tap.Reference{
			LowV:  num.Or(lowV, math.Abs(math.Round(bottom*scale))/scale),
			HighV: num.Or(highV, math.Round((bottom+stepV*float64(ladder.Steps))*scale)/scale),
		}
		if ref.HighV > ref.LowV && !slices.ContainsFunc(points,
			func(p point) bool { return !(math.Abs(ladder.Volts(ref, p.code)-p.volts) <= l.digitV/2+1e-6) }) {
			return ref, true
		}
	}
	return tap.Reference{}, false
}

func (s *settingsReader) sayInferred(l listing, first point, ref tap.Reference) {
	what := "REFH = " + show.Volts(ref.HighV) + " with REFL = " + show.Volts(ref.LowV)
	if s.given.Part.Mask != nil {
		what = "VREG = " + show.Volts(ref.HighV)
	}
	if l.digitV > 0.0101 {
		s.Guess(first.Row, l.role, "%s was worked out from the voltages from %s on, which have too few digits to be sure "+
			"of it. State it.", what, s.Where(first.Row, l.role))
	} else {
		s.Note("%s follows from the voltages in the file.", what)
	}
}

func (s *settingsReader) holdVoltages(l listing, chip int, ladder tap.Ladder, ref tap.Reference) {
	within := l.digitV/2 + 1e-6
	if l.role == wantedV {
		within += ladder.StepV(ref) / 2
	}
	off := slices.DeleteFunc(slices.Clone(l.byChip[chip]),
		func(p point) bool { return math.Abs(ladder.Volts(ref, p.code)-p.volts) <= within })
	if len(off) > 0 {
		p := off[0]
		s.Guess(p.Row, l.role, "%s has %s on %s, but %d gives %.4f V with a reference of %s; "+
			"%d of %d voltages disagree, and were not used. Check the reference and the settings.",
			p.Name, show.Volts(p.volts), s.Where(p.Row, l.role), p.code, ladder.Volts(ref, p.code), show.Volts(ref.HighV),
			len(off), len(l.byChip[chip]))
	}
}

// trial checks the settings. If that fails, so will the job's own check, which gives the error.
func (s *settingsReader) trial(refs []tap.Reference) (*design.Result, error) {
	settings := s.result
	settings.References = refs
	return design.Check(design.Options{Part: s.given.Part, SupplyV: s.given.SupplyV,
		IgnorePinNames: s.given.IgnorePinNames}, settings)
}

func (s *settingsReader) passFingerprints() error {
	for _, r := range s.rows {
		s.Pass(r.Row, fingerprint, "fingerprint")
	}
	return nil
}

// holdFingerprint only warns: editing tapgen's CSV is how codes are tuned by hand.
func (s *settingsReader) holdFingerprint(refs []tap.Reference) error {
	if !s.Has(fingerprint) {
		return nil
	}
	r, err := s.trial(refs)
	if err != nil {
		return s.passFingerprints()
	}
	warned := false
	for _, row := range s.rows {
		if own := s.Use(row.Row, fingerprint); own != "" && !strings.EqualFold(own, r.Fingerprint) && !warned {
			warned = true
			s.Guess(row.Row, fingerprint, "The fingerprint on %s is %s, but this part with these references and settings "+
				"gives %s. If the change is meant, delete that column.",
				s.Where(row.Row, fingerprint), show.Quote(own), r.Fingerprint)
		}
	}
	return nil
}
