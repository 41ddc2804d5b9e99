package web

import (
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/part"
)

// A download is a file to export, and the command that gives the same bytes.
type download struct {
	Name, Title string
	Command     string // "" for an input of the commands, and if none can be typed
	Refused     bool   // the design fails
	bytes       func() ([]byte, error)
}

func (w *work) downloads() (all []download) {
	if w.result != nil {
		all = append(w.orders(),
			download{Name: savedName, Title: "The whole design, to open again. The commands on this page read it.",
				bytes: w.saved},
			w.offer(w.onDesign("check"), "review.pdf", "Design review, with plots"),
			w.offer(w.onDesign("check"), "review.xlsx", "Design review, as a workbook"),
			w.offer(w.compare(), "compare.pdf", "The parts side by side"))
	}
	if w.result != nil && w.hasRamp() || w.hasSweep() {
		all = append(all, w.offer(w.tune(), "next.json", "The next round's design"))
	}
	if sweep := w.file(project.FlickerFile); w.hasSweep() && strings.HasPrefix(sweep.Name, "pasted") {
		pasted := func() ([]byte, error) { return sweep.Data, nil }
		all = append(all, download{Name: sweep.Name, Title: "The flicker sweep that this command reads", bytes: pasted})
	}
	if w.Taken != nil {
		readings := func() ([]byte, error) { return w.Taken.readings().CSV(), nil }
		all = append(all, download{Name: "readings.csv", Title: "The readings of the view Bench", bytes: readings})
	}
	ramp := w.file(project.RampFile)
	if ramp != nil || w.result != nil && w.hasRamp() {
		all = append(all, w.offer(w.grade(), "grade.pdf", "The measured ramp, to sign off"))
	}
	_, chosen := w.Choices[project.RampFile]
	if ramp != nil && w.existsOnlyHere(*ramp) && !chosen {
		all = append(all, download{Name: ramp.Name, Title: "The ramp that this command reads",
			bytes: func() ([]byte, error) { return ramp.Data, nil }})
	}
	return all
}

// existsOnlyHere is true of a ramp that was pasted, taken in the page, or is an example.
func (w *work) existsOnlyHere(ramp project.Loaded) bool {
	return strings.HasPrefix(ramp.Name, "pasted") || w.Taken != nil || isExample(ramp)
}

// orders are the files that make a mask or set a chip. They follow the verdict, as form and write do.
func (w *work) orders() (all []download) {
	form, codes := w.onDesign("form"), w.onDesign("codes")
	if w.part.Mask != nil {
		all = append(all, w.offer(form, "request.xlsx", "Request form, to fill in and send"),
			w.offer(form, "request.pdf", "Request form, to sign"))
	} else {
		all = append(all, w.offer(codes, "gamma.h", "Codes as a C header"), w.offer(codes, "codes.hex", "Codes as bus bytes"),
			w.offer(codes, "codes.csv", "Codes as a table"))
	}
	if w.part.Bus != nil && w.part.Bus.Kind == part.I2C {
		all = append(all, w.offer(codes, "codes.sh", "Codes as an i2ctransfer script"))
	}
	goesToBench := w.part.Mask == nil && w.result.HoldsOnBench()
	if w.result.Holds || goesToBench || w.project.Given.Force {
		return all
	}
	for i := range all {
		all[i].Refused = true
		all[i].bytes = func() ([]byte, error) {
			return nil, say.Errorf("The design breaks a limit. {force} gives the file all the same")
		}
	}
	return all
}

func (w *work) offer(c command, name, title string) download {
	d := download{Name: name, Title: title, Command: c.with("output", name).String(), bytes: func() ([]byte, error) {
		_, data, err := w.write(c, name)
		return data, err
	}}
	if c.choices != nil {
		d.Title, d.Command = title+". No command gives it, as you chose its rows or columns in this page.", ""
	}
	return d
}
