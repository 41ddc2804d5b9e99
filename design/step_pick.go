package design

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/part"
)

// This file picks a part. Each step keeps the parts that do best on one fact that is known of
// them all. A lower bound never beats a full figure, nor another lower bound.

// A contest is the parts that are still in the running, and why the others are not.
type contest struct {
	*Comparison
	left                 []*Result
	reason               string
	out, doubts, caveats []string
}

func (c *Comparison) recommend() {
	t := &contest{Comparison: c, left: those(c.Parts, func(r *Result) bool { return r.Holds }), reason: "no other part does"}
	if len(t.left) == 0 {
		c.Recommendation = "Pick none: every part breaks a limit, as the findings say."
		return
	}
	for i, step := range []func(){t.byTolerance, t.byCost, t.byLifeCycle, t.byAccuracy, t.byChips} {
		why := [...]string{"your tolerances", "cost", "life cycle", "accuracy", "taking more chips"}[i]
		if before := t.left; len(before) > 1 {
			if step(); len(t.left) < len(before) {
				t.out = append(t.out, fmt.Sprintf("Set aside for %s: the %s.", why, titles(those(before, func(r *Result) bool { return !slices.Contains(t.left, r) }))))
			}
		}
	}
	if len(t.left) > 1 && t.left[0].Accuracy.AtLeast {
		c.Recommendation = fmt.Sprintf("The data cannot decide between the %s: each holds every known limit, but each worst case is only a lower bound. %s%s",
			titles(t.left), strings.Join(slices.Concat(t.out, []string{t.undecided(t.left)}, t.caveats), " "), t.costHint())
		return
	}
	winner := t.left[0]
	if len(t.left) > 1 {
		t.reason = fmt.Sprintf("the %s would do as well", titles(t.left[1:]))
	}
	switch l := winner.Spec.LifeCycle; {
	case l == nil:
		t.caveats = append(t.caveats, "Ask the vendor whether it is still made.")
	case l.Status != part.InProduction:
		t.caveats = append(t.caveats, fmt.Sprintf("It is %s.", l.Status))
	}
	if winner.Spec.Mask != nil && t.total(winner) == nil {
		t.caveats = append(t.caveats, "The cost of its mask is not weighed here.")
	}
	for _, f := range winner.Findings {
		if mind := fmt.Sprintf("Mind its warning %s.", f.Code); f.Code != "life-cycle" && !slices.Contains(t.caveats, mind) {
			t.caveats = append(t.caveats, mind)
		}
	}
	c.Pick = new(winner.Part)
	c.Recommendation = strings.Join(slices.Concat([]string{fmt.Sprintf("Pick the %s: it holds every known limit, and %s.", title(winner.Spec), t.reason)}, t.doubts, t.caveats), " ")
}

func those(parts []*Result, is func(*Result) bool) []*Result {
	return slices.DeleteFunc(slices.Clone(parts), func(r *Result) bool { return !is(r) })
}

func titles(parts []*Result) string {
	var names []string
	for _, r := range parts {
		names = append(names, title(r.Spec))
	}
	return show.And(names)
}

// least returns the parts with the least value, and the best of the others or nil.
func least(parts []*Result, value func(*Result) float64) (best []*Result, next *Result) {
	sorted := slices.SortedStableFunc(slices.Values(parts), func(a, b *Result) int { return cmp.Compare(value(a), value(b)) })
	if best = those(sorted, func(r *Result) bool { return value(r) == value(sorted[0]) }); len(best) < len(sorted) {
		next = sorted[len(best)]
	}
	return best, next
}

func (t *contest) total(r *Result) *float64 { return t.PartCosts[slices.Index(t.Parts, r)].Total }

func (t *contest) costHint() string {
	if t.total(t.left[0]) != nil && t.total(t.left[1]) != nil {
		return ""
	}
	return say.Sprintf(" Or let cost decide: give {volume}, {mask-cost} and a {price} for each.")
}

// byTolerance sets aside the parts that typically miss a tolerance, if another is known to meet them.
func (t *contest) byTolerance() {
	misses := func(r *Result) bool {
		return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Code == "tolerance-real" })
	}
	if gone := those(t.left, misses); len(gone) > 0 && slices.ContainsFunc(t.left, func(r *Result) bool { return !misses(r) && !r.Accuracy.TypicalAtLeast }) {
		t.left = slices.DeleteFunc(slices.Clone(t.left), misses)
		t.reason = fmt.Sprintf("the typical error of the %s is beyond your tolerances", titles(gone))
	}
}

func (t *contest) byCost() {
	priced, unpriced := those(t.left, func(r *Result) bool { return t.total(r) != nil }), those(t.left, func(r *Result) bool { return t.total(r) == nil })
	if len(priced) > 0 && len(unpriced) > 0 {
		t.caveats = append(t.caveats, say.Sprintf("The total cost of the %s is unknown and was not weighed ({price}, {mask-cost}).", titles(unpriced)))
	}
	if len(priced) < 2 {
		return
	}
	var next *Result
	if t.left, next = least(priced, func(r *Result) float64 { return *t.total(r) }); next != nil {
		t.reason = fmt.Sprintf("it costs %.2f for %s, against %.2f for the %s", *t.total(t.left[0]), show.Count(*t.Costs.Volume, "panel"), *t.total(next), title(next.Spec))
	}
}

func (t *contest) byLifeCycle() {
	retired := func(r *Result) bool { return r.Spec.LifeCycle != nil && r.Spec.LifeCycle.Status != part.InProduction }
	if gone := those(t.left, retired); len(gone) > 0 && len(gone) < len(t.left) {
		t.left = slices.DeleteFunc(slices.Clone(t.left), retired)
		t.reason = fmt.Sprintf("the %s is %s", title(gone[0].Spec), gone[0].Spec.LifeCycle.Status)
	}
}

func (t *contest) byAccuracy() {
	full := those(t.left, func(r *Result) bool { return !r.Accuracy.AtLeast })
	if len(full) == 0 {
		return
	}
	best, next := least(full, func(r *Result) float64 { return r.Accuracy.WorstMV })
	worstMV := best[0].Accuracy.WorstMV
	maybe := those(t.left, func(r *Result) bool { return r.Accuracy.AtLeast && r.Accuracy.WorstMV < worstMV })
	switch t.left = best; {
	case next != nil:
		t.reason = fmt.Sprintf("its worst-case error is %.0f mV, against %.0f mV for the %s", worstMV, next.Accuracy.WorstMV, title(next.Spec))
	case len(maybe) > 0:
		t.reason = fmt.Sprintf("only its worst-case error, %.0f mV, is a full figure", worstMV)
	default:
		t.reason = fmt.Sprintf("its worst-case error of %.0f mV is less than the others' lower bounds", worstMV)
	}
	if len(maybe) > 0 {
		t.doubts = append(t.doubts, fmt.Sprintf("The data cannot decide whether the %s would be more accurate. %s", titles(maybe), t.undecided(maybe)))
	}
}

func (t *contest) byChips() {
	all := t.left
	var next *Result
	if t.left, next = least(all, func(r *Result) float64 { return float64(len(r.Chips)) }); next == nil {
		return
	}
	t.reason = fmt.Sprintf("it takes %s where the %s takes %d", show.Count(len(t.left[0].Chips), "chip"), title(next.Spec), len(next.Chips))
	if len(t.left) == 1 && next.Accuracy.AtLeast {
		t.doubts = append(t.doubts, "The data cannot decide which is the more accurate. "+t.undecided(all))
	}
}

// undecided lists the parts as such, and returns what each lacks. Parts that lack the same share a sentence.
func (t *contest) undecided(parts []*Result) string {
	var sentences []string
	for _, r := range parts {
		t.Undecided = append(t.Undecided, r.Part)
		if alike := those(parts, func(o *Result) bool { return slices.Equal(o.Accuracy.Needs, r.Accuracy.Needs) }); alike[0] == r {
			sentences = append(sentences, fmt.Sprintf("For the %s it would take %s.", titles(alike), strings.Join(r.Accuracy.Needs, "; ")))
		}
	}
	return strings.Join(sentences, " ")
}
