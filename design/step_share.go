package design

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/calc/num"
)

// share joins the results of one design on several panels. Each channel comes from the panel it
// serves worst, the thermal report from the hottest panel and the picture and the spread from the worst one.
func (j *job) share(results []*Result, tables []Table) (*Result, error) {
	joined := *results[0]
	joined.Channels, joined.Notes = slices.Clone(joined.Channels), slices.Clone(joined.Notes)
	joined.InputNotes, joined.Findings, joined.Kept = []string{}, nil, []KeptFinding{}
	var names []string
	var errs num.Errors
	var all []Channel
	for i, r := range results {
		t := tables[i]
		names, all = append(names, t.Name), append(all, r.Channels...)
		for k, c := range r.Channels {
			if c.ErrorMV == nil {
				continue
			}
			errs.Add(*c.ErrorMV)
			if math.Abs(*c.ErrorMV) > math.Abs(*joined.Channels[k].ErrorMV) {
				c.Label = joined.Channels[k].Label
				joined.Channels[k] = c
			}
		}
		if r.Thermal.HottestChipW > joined.Thermal.HottestChipW {
			joined.Thermal = r.Thermal
		}
		if r.Picture != nil && r.Picture.MaxDeltaL > joined.Picture.MaxDeltaL {
			joined.Picture = r.Picture
		}
		if s := r.Spread; s != nil && cmp.Or(cmp.Compare(num.Or(joined.Spread.Yield, 1), num.Or(s.Yield, 1)),
			cmp.Compare(s.ErrorMV.P95, joined.Spread.ErrorMV.P95)) > 0 {
			joined.Spread = s
		}
		joined.takeFindings(results, i, t.Name)
		for _, note := range r.Notes {
			if !slices.Contains(joined.Notes, note) {
				joined.Notes = append(joined.Notes, note)
			}
		}
		for _, note := range t.Notes {
			joined.InputNotes = append(joined.InputNotes, t.Name+": "+note)
		}
		own, err := j.alone(t)
		if err != nil {
			return nil, err
		}
		joined.Panels = append(joined.Panels, SharedPanel{t.Name, cloneTargets(t.Targets), *r.MaxErrorMV, own,
			num.Tidy(*r.MaxErrorMV - own)})
	}
	thermal := *joined.Thermal
	thermal.AtLeast = slices.ContainsFunc(results, func(r *Result) bool { return r.Thermal.AtLeast })
	joined.Thermal, joined.Source = &thermal, strings.Join(names, ", ")
	joined.MaxErrorMV, joined.RMSErrorMV, joined.Accuracy = &errs.Worst, new(errs.RMS()), j.accuracy(all, joined.Chips)
	joined.Notes = append(joined.Notes, "Each output is shown with the target of the panel that it serves worst; "+
		"the thermal report is the hottest panel's.")
	joined.add(nil)
	return &joined, nil
}

// takeFindings adds one panel's findings under its name. Those that all panels have come
// once, with the first panel and without a name.
func (r *Result) takeFindings(results []*Result, i int, name string) {
	for _, f := range results[i].Findings {
		kept := slices.IndexFunc(results[i].Kept, func(k KeptFinding) bool { return k.Finding == f })
		if slices.ContainsFunc(results, func(r *Result) bool { return !slices.Contains(r.Findings, f) }) {
			f.Message = name + ": " + f.Message
		} else if i > 0 {
			continue
		}
		r.Findings = append(r.Findings, f)
		if kept >= 0 {
			r.Kept = append(r.Kept, KeptFinding{Finding: f, About: results[i].Kept[kept].About})
		}
	}
}

// alone returns the worst error of a design for this table only.
func (j *job) alone(t Table) (float64, error) {
	seatings, err := j.place([]Table{t})
	if err != nil {
		return 0, err
	}
	ranked, err := j.search(seatings, 0)
	worst := 0.0
	for _, chip := range ranked {
		worst = max(worst, chip[0].MaxErrorMV)
	}
	return worst, err
}
