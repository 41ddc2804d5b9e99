package design

import (
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/thermal"
)

// thermal also fills in the power of each channel.
func (j *job) thermal(r *Result) *Thermal {
	limits := j.Part.Thermal
	t := &Thermal{AmbientC: j.ambientC, LimitC: *limits.JunctionC.Value, DamageC: num.Copy(limits.DamageC.Value)}
	t.AtLeast = r.VCOM != nil && len(r.VCOM.Outputs) > 0 || len(r.Channels) < len(r.Chips)*len(j.pins)
	chipW := make([]float64, len(r.Chips))
	if ma := j.quiescentMA(); ma != nil {
		for i := range chipW {
			chipW[i] = thermal.QuiescentW(j.highestV, *ma)
		}
		t.QuiescentW = new(num.Tidy(chipW[0] * float64(len(chipW))))
	} else {
		t.AtLeast = true
	}
	if reg := r.Regulator; reg != nil {
		t.RegulatorW = new(num.Tidy(thermal.OutputW(j.highestV, reg.VregV, reg.LoadMA)))
		chipW[0] += *t.RegulatorW
	}
	var sourcingW, sinkingW float64
	for i, c := range r.Channels {
		ma := c.load()
		if ma == nil {
			t.AtLeast = true
			continue
		}
		watts := num.Tidy(thermal.OutputW(j.highestV, c.OutputV, *ma))
		r.Channels[i].PowerW = &watts
		chipW[c.Chip] += watts
		if *ma < 0 {
			sinkingW = num.Tidy(sinkingW + watts)
		} else {
			sourcingW = num.Tidy(sourcingW + watts)
		}
		if c.Used {
			t.SourcingW, t.SinkingW = &sourcingW, &sinkingW
		}
	}
	for _, watts := range chipW {
		t.PowerW = num.Tidy(t.PowerW + watts)
	}
	t.HottestChipW = num.Tidy(slices.Max(chipW))
	if t.HottestChipW > 0 && j.ambientC < t.LimitC {
		t.MaxThetaJA = new(float64(thermal.WorstMounting(t.LimitC, j.ambientC, t.HottestChipW)))
	}
	t.Mountings = j.mountings(t)
	return t
}

func (j *job) mountings(t *Thermal) []Mounting {
	var list []Mounting
	for _, k := range j.Part.Packages {
		m := Mounting{Name: k.Name, Title: k.Title, OrderCode: k.OrderCode, Chosen: k.Name == j.pkgName,
			ThetaJA: num.Copy(k.ThetaJA)}
		if m.Chosen && j.ThetaJA != nil {
			m.ThetaJA, m.Title = num.Copy(j.ThetaJA), m.Title+", θJA as given"
		}
		if m.ThetaJA != nil {
			theta := thermal.Mounting(*m.ThetaJA)
			m.TjC = new(num.Tidy(theta.JunctionC(j.ambientC, t.HottestChipW)))
			m.MaxAmbientC = new(num.Tidy(min(theta.MaxAmbientC(t.LimitC, t.HottestChipW),
				num.Or(j.Part.Thermal.AmbientC.Max, math.Inf(1)))))
			m.WithinLimit = new(*m.TjC <= t.LimitC)
			if t.DamageC != nil {
				m.WithinDamage = new(*m.TjC <= *t.DamageC)
			}
		}
		list = append(list, m)
	}
	return list
}
