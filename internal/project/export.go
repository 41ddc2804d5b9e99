package project

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file writes the formats that keep only a part of a design: CSV, bus data and the request form.
// No list says what each one leaves out. The file is read back, and held against the design.

// A Writer writes one such format.
type Writer func(w io.Writer, r *design.Result, s stamp.Stamp) error

// A Loss is something that a later step will not get from a file.
type Loss struct {
	What      string // as a message words it
	OfTargets bool   // it is a column of the table of targets
}

const lossOfTolerances, lossOfShares = "the tolerances", "how the targets follow the supply"

// Export returns a file's bytes, and what they lack. Findings that rest on what they lack are written
// into the file by their codes, so that it keeps its verdict.
func (d *Design) Export(write Writer) ([]byte, []Loss, error) {
	with := func(kept []design.KeptFinding) ([]byte, error) {
		var b bytes.Buffer
		r, s := *d.Result, d.stamp()
		r.Kept, s.Findings = kept, kept
		err := write(&b, &r, s)
		return b.Bytes(), err
	}
	kept := byCode(d.Kept)
	data, err := with(kept)
	if err != nil {
		return nil, nil, err
	}
	back := d.readBack(data)
	if lost := d.findingsLostIn(back); lost != nil {
		if data, err = with(byCode(append(kept, lost...))); err != nil {
			return nil, nil, err
		}
		back = d.readBack(data)
	}
	return data, d.lossesIn(back), nil
}

// stamp has the options that a file without a panel can keep. The supply and VCOM have rows of their own.
func (d *Design) stamp() stamp.Stamp {
	v := d.values
	if p := d.Program; p != nil { // the bytes have the address and the control word, but cannot be decoded without these
		v.Bus, v.Design.I2CAddress = design.BusOptions{Mode: p.Mode, ByteOrder: p.ByteOrder, Bank: p.Bank}, nil
	}
	if v.Design.Objective == design.BestPicture {
		v.Design.Objective = ""
	}
	portable := func(o *option.Option) bool { return o.Saved() && o.Group.Portable && !isRail(o) }
	s := stamp.Stamp{Part: d.Part, Options: v.List(portable), CodesSupplyV: d.CodesSupplyV}
	for _, c := range d.Chips {
		s.References = append(s.References, tap.Reference{LowV: c.RefLV, HighV: c.RefHV})
	}
	return s
}

// byCode returns each finding once, without its message.
func byCode(findings []design.KeptFinding) []design.KeptFinding {
	codes := []design.KeptFinding{}
	for _, k := range findings {
		k.Message = ""
		if k.About == design.AboutPanel { // the targets stand for the panel in such a file
			k.About = design.AboutTargets
		}
		if !slices.Contains(codes, k) {
			codes = append(codes, k)
		}
	}
	return codes
}

// readBack returns what `check` makes of a file, or nil if it refuses it.
func (d *Design) readBack(data []byte) *Design {
	p := &Project{partFiles: d.project.userParts()}
	if p.Open(read.File{Name: "the file", Data: data}) != nil {
		return nil
	}
	if p.UsePart(d.Part) != nil || p.ReadSettings() != nil {
		return nil
	}
	back, _ := p.Check()
	return back
}

func (d *Design) findingsLostIn(back *Design) (lost []design.KeptFinding) {
	for _, f := range d.Findings {
		foundAgain := back != nil && slices.ContainsFunc(back.Findings, func(again design.Finding) bool {
			return again.Code == f.Code && again.Severity == f.Severity
		})
		switch {
		case foundAgain:
		case f.Severity == design.Error:
			lost = append(lost, design.KeptFinding{Finding: f, About: design.AboutMissingData, Fingerprint: d.Fingerprint})
		case f.Code == "unconfirmed" || f.Code == "supply-min": // a new search for the same targets answers neither
			lost = append(lost, design.KeptFinding{Finding: f, About: design.AboutTargets})
		default:
			lost = append(lost, design.KeptFinding{Finding: f, About: design.AboutSettings})
		}
	}
	return lost
}

func (d *Design) lossesIn(back *Design) (losses []Loss) {
	if back == nil {
		return []Loss{{What: "the design, as it cannot be checked by itself"}}
	}
	if !slices.Contains(part.Names(), d.Part) {
		losses = append(losses, Loss{What: say.Flag("part-file")})
	}
	kept := back.contents()
	for _, c := range d.contents() {
		if !slices.Contains(kept, c) && !slices.Contains(losses, c.Loss) {
			losses = append(losses, c.Loss)
		}
	}
	for _, k := range byCode(d.findingsLostIn(back)) {
		losses = append(losses, Loss{What: fmt.Sprint("the ", k.Severity, " ", k.Code)})
	}
	return losses
}

// A content is one thing that a design rests on, and its value.
type content struct {
	Loss
	value string
}

func (d *Design) contents() (all []content) {
	add := func(has bool, what string) {
		if has {
			all = append(all, content{Loss: Loss{What: what}})
		}
	}
	column := func(what string, c design.Channel, value *float64) {
		if value != nil {
			all = append(all, content{Loss{what, true}, fmt.Sprint(c.Chip, c.Pin, show.Fixed(*value, 4))})
		}
	}
	for _, c := range d.Channels {
		column("the targets", c, c.TargetV)
		column("the loads", c, c.CurrentMA)
		column(lossOfTolerances, c, c.ToleranceMV)
	}
	e := d.Saved().Project
	add(d.Panels != nil, "each panel's own targets")
	add(slices.ContainsFunc(e.Tables, func(t tableExtras) bool { return t.Relative != nil }), lossOfShares)
	_, secondVCOM := d.CommonVoltages()
	add(secondVCOM != nil, "VCOM2")
	add(d.Resistors != nil, "the resistors")
	add(d.Panel != nil, "the panel")
	add(d.Lot != nil, "the lot")
	add(e.Driver != nil, "the driver")
	add(d.Measured != nil, "the measured ramp")
	add(d.Flicker != nil, "the flicker sweep")
	add(d.VCOM != nil, say.Flag("vcom"))
	if d.SupplyFrom != design.Default {
		all = append(all, content{Loss{What: say.Flag("vdd")}, show.Number(d.SupplyV)})
	}
	v := d.values
	v.Bus.BandgapTrimMV = num.Or(d.Program, design.Program{BandgapTrimMV: v.Bus.BandgapTrimMV}).BandgapTrimMV
	v = v.chosen(d.Spec)
	for _, value := range v.List(func(o *option.Option) bool { return o.Saved() && !isRail(o) }) {
		all = append(all, content{Loss{What: say.Flag(value.Name)}, value.Value})
	}
	return all
}
