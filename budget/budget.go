// Package budget says how far a real chip's output can be from its target, term by term.
// docs/budget.md gives the formulas.
package budget

import (
	"math"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// A Class says what a term does to the curve.
type Class string

const (
	// Gain errors scale all outputs together and leave the curve's shape alone.
	Gain Class = "gain"
	// Shape errors move outputs against each other.
	Shape Class = "shape"
)

// The names of the terms that do not come from the part's data.
const (
	Rounding   = "rounding"
	References = "external references" // what their tolerance does to all outputs together
	Apart      = "references apart"    // what it, or the resistors', does to the shape
	Supply     = "supply tolerance"
	Resistors  = "divider resistors"
	Fit        = "divider fit"
	LoadShift  = "load shift"
)

// An Amount is the size of an error, in mV and in % of full scale.
type Amount struct {
	TypicalMV  float64 `json:"typical_mv"`
	WorstMV    float64 `json:"worst_mv"`
	TypicalPct float64 `json:"typical_pct"`
	WorstPct   float64 `json:"worst_pct"`
}

// A Term is one cause of error at one output. Its four figures are nil if it is unknown.
type Term struct {
	Name       string   `json:"name"`
	Class      Class    `json:"class"`
	TypicalMV  *float64 `json:"typical_mv"`
	WorstMV    *float64 `json:"worst_mv"`
	TypicalPct *float64 `json:"typical_pct"`
	WorstPct   *float64 `json:"worst_pct"`
	// NoMaximum means that none is published, so the typical figure stands for the worst.
	NoMaximum bool `json:"no_maximum,omitempty"`
	// NoTypical means that there is only a limit or a tolerance, which stands for the typical figure.
	NoTypical bool `json:"no_typical,omitempty"`
	// Included lists causes that the figures above already hold. No total counts them.
	Included []Term `json:"included,omitempty"`
	Source   string `json:"source"`
}

// Open reports whether a real chip may exceed the term's worst case by an unknown amount: the
// term is unknown, or rests on a typical figure. The load shift of a known current is let pass,
// as it is a few mV at most.
func (t Term) Open() bool {
	if t.WorstMV == nil {
		return true
	}
	return t.NoMaximum && *t.WorstMV > 0 && t.Name != LoadShift
}

// A Budget is the error of one output. Typical totals are the root sum of squares of the
// terms, and worst-case totals their sum.
type Budget struct {
	Amount
	// AtLeast means that the worst case is a lower bound: a term is unknown, or [Term.Open].
	AtLeast bool   `json:"at_least"`
	Gain    Amount `json:"gain"`
	Shape   Amount `json:"shape"`
	Terms   []Term `json:"terms"`
}

// Conditions are what the outputs of one chip have in common.
type Conditions struct {
	SpanV                         float64 // full scale: the high reference less the low
	LowestSupplyV, HighestSupplyV float64
	AmbientC                      float64
	RegulatorLoadMA               float64 // mask parts
	Codes                         []int   // mask parts: every tap, since each loads the string

	// For programmable parts. The references have a tolerance of their own, or else come from
	// Divider, or else are unknown.
	ReferencePct *float64
	Divider      *Divider
	SupplyPct    *float64 // the supply's tolerance; nil if unknown
	LowV         float64  // the low reference
	SeveralChips bool     // each with its own references
}

// An Output is one buffer at its setting.
type Output struct {
	Pin       part.Pin
	Code      int
	Volts     float64
	ErrorMV   *float64 // nominal output less target; nil if there is no target
	CurrentMA *float64 // nil if unknown
}

// Of returns the budget of one output. Every output of a chip gets the same terms in the same
// order, with rounding first if it has a target. A term is unknown if the part or the conditions
// lack what it needs; without a part or a span, all is.
func Of(p *part.Part, c Conditions, o Output) Budget {
	if p == nil || len(p.Errors) == 0 || !(c.SpanV > 0) {
		return Budget{AtLeast: true, Terms: []Term{{Name: "accuracy", Class: Shape}}}
	}
	b := Budget{Terms: make([]Term, 0, len(p.Errors)+6)}
	term := func(name string, class Class, figures part.Spec, mvPerUnit float64) Term {
		t := Term{Name: name, Class: class, Source: figures.Source}
		if worst := figures.Worst(); worst != nil && !math.IsNaN(*worst*mvPerUnit) {
			typical := figures.Typical
			if typical == nil {
				typical = worst
			}
			a := amount(*typical*mvPerUnit, *worst*mvPerUnit, c.SpanV)
			t.TypicalMV, t.WorstMV, t.TypicalPct, t.WorstPct = &a.TypicalMV, &a.WorstMV, &a.TypicalPct, &a.WorstPct
			t.NoMaximum, t.NoTypical = figures.Max == nil, figures.Typical == nil && name != Rounding
		}
		return t
	}
	if o.ErrorMV != nil {
		b.Terms = append(b.Terms, term(Rounding, Shape, part.Spec{Max: new(math.Abs(*o.ErrorMV)), Source: "these settings"},
			1))
	}
	if p.Mask == nil {
		for _, e := range referenceErrors(p, c, o.Volts) {
			b.Terms = append(b.Terms, term(e.name, e.class, e.figures, e.mvPerUnit))
		}
	}
	for _, e := range p.Errors {
		if e.PartOf != "" {
			continue
		}
		class, scale := scaleOf(p, e, c, o)
		t := term(e.Name, class, figuresAt(e, c.AmbientC), scale)
		for _, inner := range p.Errors {
			if inner.PartOf == e.Name {
				class, scale := scaleOf(p, inner, c, o)
				t.Included = append(t.Included, term(inner.Name, class, figuresAt(inner, c.AmbientC), scale))
			}
		}
		b.Terms = append(b.Terms, t)
	}
	b.Terms = append(b.Terms, term(LoadShift, Shape, num.Or(o.Pin.Group, part.Group{}).LoadOhm,
		math.Abs(num.Or(o.CurrentMA, unknown))))
	b.total(c.SpanV)
	return b
}

// figuresAt returns a term's figures at an ambient. Datasheets state them at 25 °C.
func figuresAt(e part.ErrorTerm, ambientC float64) part.Spec {
	if e.MaxOverAmbient != nil && ambientC != 25 {
		e.Max = e.MaxOverAmbient
	}
	return e.Spec
}

// unknown stands for a figure that is not known. Whatever is worked out from it is unknown too.
var unknown = math.NaN()

// scaleOf returns a term's class, and the mV at the output for each unit of its figure.
func scaleOf(p *part.Part, e part.ErrorTerm, c Conditions, o Output) (Class, float64) {
	mvPerPct, at := o.Volts*10, num.Or(e.At, unknown)
	switch e.Kind {
	case part.GainPct:
		return Gain, mvPerPct
	case part.GainPctPerV:
		if c.LowestSupplyV <= 0 || c.HighestSupplyV <= 0 {
			return Gain, unknown
		}
		return Gain, mvPerPct * max(math.Abs(c.LowestSupplyV-at), math.Abs(c.HighestSupplyV-at))
	case part.GainPctPerMA:
		return Gain, mvPerPct * c.RegulatorLoadMA
	case part.FullScalePct, part.Steps:
		return Shape, spanShare(p, e) * c.SpanV * 1e3
	case part.DriftUVPerC:
		return Shape, math.Abs(c.AmbientC-at) / 1e3
	case part.DroopMVPerMS:
		return Shape, at
	case part.BiasMicroamps:
		if p.Mask == nil || len(c.Codes) == 0 {
			return Shape, unknown
		}
		// Every buffer's input current flows in the one string, whose ends are held.
		x, sum := float64(o.Code)/float64(p.Ladder.Steps), 0.0
		for _, code := range c.Codes {
			other := float64(code) / float64(p.Ladder.Steps)
			sum += min(x, other) * (1 - max(x, other))
		}
		return Shape, num.Or(p.Mask.StringOhm.Value, unknown) * sum / 1e3
	case part.Millivolts:
		return Shape, 1
	}
	return Shape, unknown
}

// spanShare returns the share of the span for each unit of a term that grows with it, or 0.
func spanShare(p *part.Part, e part.ErrorTerm) float64 {
	switch e.Kind {
	case part.FullScalePct:
		return 0.01
	case part.Steps:
		if p.Ladder.Steps < 1 {
			return unknown
		}
		return 1 / float64(p.Ladder.Steps)
	}
	return 0
}

// SpanPenalty returns the known worst-case error, in volts, that each volt between the
// references adds to every output. It is NaN without a part.
func SpanPenalty(p *part.Part) float64 {
	if p == nil {
		return unknown
	}
	sum := 0.0
	for _, e := range p.Errors {
		if worst := e.Worst(); worst != nil && e.PartOf == "" && !e.NotSearched {
			sum += *worst * spanShare(p, e)
		}
	}
	return sum
}

func (b *Budget) total(spanV float64) {
	var gain, shape struct{ squares, sum float64 }
	for _, t := range b.Terms {
		b.AtLeast = b.AtLeast || t.Open()
		if t.WorstMV == nil {
			continue
		}
		class := &shape
		if t.Class == Gain {
			class = &gain
		}
		class.squares += *t.TypicalMV * *t.TypicalMV
		class.sum += *t.WorstMV
	}
	b.Gain = amount(math.Sqrt(gain.squares), gain.sum, spanV)
	b.Shape = amount(math.Sqrt(shape.squares), shape.sum, spanV)
	b.Amount = amount(math.Sqrt(gain.squares+shape.squares), gain.sum+shape.sum, spanV)
}

func amount(typicalMV, worstMV, spanV float64) Amount {
	return Amount{typicalMV, worstMV, typicalMV / spanV / 10, worstMV / spanV / 10}
}
