package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/part"
)

var shortWords = strings.NewReplacer("regulator", "Reg.", "rounding", "Round", "external references", "Refs",
	"references apart", "Refs apart",
	"supply tolerance", "Supply", "divider resistors", "Res. tol.", "divider fit", "Div. fit", "accuracy", "Acc.",
	"curve accuracy", "Curve", "bias current", "Bias", "initial", "init.", "nonlinearity", "INL")

func budgetSection(s *doc.Section, r *design.Result) {
	a := r.Accuracy
	s.Say("Gain errors scale the whole curve; shape errors bend it. Typical totals are the root sum of squares, " +
		"worst-case totals the sum. " +
		"FS is full scale. The largest of each term over the outputs:")
	t := s.Table("Term", "Kind", "Typical (mV)", "Typical (%FS)", "Worst (mV)", "Worst (%FS)", "Source")
	add := func(name string, term budget.Term) {
		t.Add(doc.Text(name), doc.Text(string(term.Class)), doc.Maybe(term.TypicalMV, 1, doc.Unknown),
			doc.Maybe(term.TypicalPct, 3, doc.Unknown),
			doc.Maybe(term.WorstMV, 1, doc.Unknown), doc.Maybe(term.WorstPct, 3, doc.Unknown), doc.Text(term.Source))
	}
	for _, term := range a.Terms {
		add(term.Name, term)
		for _, inner := range term.Included {
			add("of that, "+inner.Name, inner)
		}
	}
	for _, total := range []struct {
		name   string
		class  budget.Class
		amount budget.Amount
	}{{"All gain", budget.Gain, a.Gain}, {"All shape", budget.Shape, a.Shape}, {"Total", "", a.Amount}} {
		typical, worst := lacks(a.Terms, total.class, unknown), lacks(a.Terms, total.class, budget.Term.Open)
		t.Add(doc.Text(total.name), doc.Text(""), doc.Number(total.amount.TypicalMV, 1).Bound(typical),
			doc.Number(total.amount.TypicalPct, 3).Bound(typical),
			doc.Number(total.amount.WorstMV, 1).Bound(worst), doc.Number(total.amount.WorstPct, 3).Bound(worst))
	}
	if own := r.Spec.TotalErrorPct; own != nil {
		t.Add(doc.Text("Datasheet's total"), doc.Text(""), doc.Maybe(a.DatasheetTypicalMV, 1, doc.Unknown),
			doc.Maybe(own.Typical, 3, doc.Unknown),
			doc.Maybe(a.GuaranteedMV, 1, doc.Unknown), doc.Maybe(own.Max, 3, doc.Unknown), doc.Text(own.Source))
	}
	if a.GuaranteedMV != nil {
		s.Say("The datasheet's %.0f mV is the only guaranteed bound. It applies under its own test conditions, and to "+
			"the nominal output, so rounding adds to it.", *a.GuaranteedMV)
	}
}

func outputBudgets(s *doc.Section, r *design.Result) {
	s.Say("Typical, in mV (? is unknown, ≥ is at least):")
	byOutput(s, r, unknown, func(t budget.Term) *float64 { return t.TypicalMV },
		func(a budget.Amount) (float64, float64) { return a.TypicalMV, a.TypicalPct })
	s.Say("Worst case, in mV:")
	byOutput(s, r, budget.Term.Open, func(t budget.Term) *float64 { return t.WorstMV },
		func(a budget.Amount) (float64, float64) { return a.WorstMV, a.WorstPct })
}

func unknown(t budget.Term) bool { return t.WorstMV == nil }

// lacks reports whether a term of the class, or of any class if it is "", is open.
func lacks(terms []budget.Term, class budget.Class, open func(budget.Term) bool) bool {
	return slices.ContainsFunc(terms, func(t budget.Term) bool { return open(t) && (class == "" || t.Class == class) })
}

func byOutput(s *doc.Section, r *design.Result, open func(budget.Term) bool, term func(budget.Term) *float64, total func(budget.Amount) (mv, pct float64)) {
	heads := []string{"Pin"}
	for _, t := range r.Accuracy.Terms {
		head := shortWords.Replace(t.Name)
		_, first := utf8.DecodeRuneInString(head)
		heads = append(heads, strings.ToUpper(head[:first])+head[first:])
	}
	t := s.Table(append(heads, "All gain", "All shape", "Total", "Total (%FS)")...)
	for _, c := range r.Channels {
		if !c.Used {
			continue
		}
		b, row := c.Budget, []doc.Cell{doc.Text(pinName(r, c))}
		for _, t := range b.Terms {
			row = append(row, doc.Maybe(term(t), 1, doc.Unsure))
		}
		gain, _ := total(b.Gain)
		shape, _ := total(b.Shape)
		all, pct := total(b.Amount)
		t.Add(append(row, doc.Number(gain, 1).Bound(lacks(b.Terms, budget.Gain, open)),
			doc.Number(shape, 1).Bound(lacks(b.Terms, budget.Shape, open)),
			doc.Number(all, 1).Bound(lacks(b.Terms, "", open)), doc.Number(pct, 2).Bound(lacks(b.Terms, "", open)))...)
	}
}

func watts(w *float64) string {
	if w == nil {
		return doc.Unknown
	}
	return show.Fixed(*w, 3) + " W"
}

func thermalSection(s *doc.Section, r *design.Result) {
	h := r.Thermal
	total := watts(&h.PowerW)
	if h.AtLeast {
		total = "at least " + total
	}
	shares := fmt.Sprintf("quiescent %s, sourcing %s, sinking %s",
		watts(h.QuiescentW), watts(h.SourcingW), watts(h.SinkingW))
	if h.RegulatorW != nil {
		shares += ", regulator " + watts(h.RegulatorW)
	}
	s.Say("Dissipation %s: %s.", total, shares)
	if len(r.Chips) > 1 {
		s.Say("The figures below are for the hotter chip, at %s.", watts(&h.HottestChipW))
	}
	if h.SourcingW == nil {
		s.Say("No load currents were given (column current_ma), so the real chip runs hotter than shown.")
	} else {
		t := s.Table("Label", "Pin", "Output (V)", "Current (mA)", "Direction", "Power (W)")
		for _, c := range r.Channels {
			direction := none
			if c.CurrentMA != nil && *c.CurrentMA > 0 {
				direction = "sourcing"
			} else if c.CurrentMA != nil && *c.CurrentMA < 0 {
				direction = "sinking"
			}
			if c.Used {
				t.Add(doc.Text(c.Label), doc.Text(pinName(r, c)), doc.Number(c.OutputV, 3),
					doc.Maybe(c.CurrentMA, 2, doc.Unknown).WithSign(),
					doc.Text(direction), doc.Maybe(c.PowerW, 4, doc.Unknown))
			}
		}
	}
	mountings(s, h)
	if h.AtLeast {
		s.Say("These figures and verdicts cover the known loads only.")
	}
	chosen := h.Chosen()
	if h.MaxThetaJA != nil && chosen.ThetaJA == nil {
		s.Say("θJA is unknown; give it with {theta-ja}. At %s °C, the junction stays within %g °C only if θJA is at most "+
			"%.1f °C/W.",
			show.Number(h.AmbientC), h.LimitC, *h.MaxThetaJA)
	}
	if k := r.Spec.Packages[slices.IndexFunc(r.Spec.Packages,
		func(k part.Package) bool { return k.Name == chosen.Name })]; k.Note != "" {
		s.Say("%s", k.Note)
	}
}

func mountings(s *doc.Section, h *design.Thermal) {
	heads := []string{"Package", "θJA (°C/W)", fmt.Sprintf("Junction (°C) at %s °C",
		show.Number(h.AmbientC)), fmt.Sprintf("%g °C", h.LimitC)}
	if h.DamageC != nil {
		heads = append(heads, fmt.Sprintf("%g °C", *h.DamageC))
	}
	verdict := func(within *bool) doc.Cell {
		switch {
		case within == nil:
			return doc.Text(doc.Unknown)
		case *within:
			return doc.Text("ok")
		}
		return doc.Text("OVER")
	}
	t := s.Table(append(heads, "Highest ambient (°C)")...)
	for _, m := range h.Mountings {
		name := m.Name
		if m.Chosen {
			name += " (chosen)"
		}
		row := []doc.Cell{doc.Text(name), doc.Maybe(m.ThetaJA, 2, doc.Unknown),
			doc.Maybe(m.TjC, 1, doc.Unknown).Bound(h.AtLeast), verdict(m.WithinLimit)}
		if h.DamageC != nil {
			row = append(row, verdict(m.WithinDamage))
		}
		t.Add(append(row, doc.Maybe(m.MaxAmbientC, 1, doc.Unknown))...)
	}
}
