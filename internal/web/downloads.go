package web

import (
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/part"
)

// A download is a file to take away, and the commands that give the same bytes.
type download struct {
	Name, Title string
	Commands    []string
	Refused     string // why it is not to be had
	bytes       func() ([]byte, error)
}

func (w *work) downloads() (all []download) {
	offer := func(c command, before []command, err error) func(stem, extension, title string) {
		return func(stem, extension, title string) {
			if err != nil {
				return
			}
			d := download{Name: w.freeName(stem, extension), Title: title}
			for _, c := range append(slices.Clip(before), c.with("output", d.Name)) {
				d.Commands = append(d.Commands, c.String())
			}
			if (c.job == "form" || c.job == "codes") && !w.result.Holds && w.Options["force"] != "true" {
				d.Refused = "The design breaks a limit."
			}
			d.bytes = func() ([]byte, error) {
				if d.Refused != "" {
					return nil, say.Errorf("%s {force} gives the file all the same", d.Refused)
				}
				_, data, err := w.write(c, d.Name)
				return data, err
			}
			all = append(all, d)
		}
	}
	if w.part.Mask != nil {
		form := offer(w.follow("form"))
		form("request", ".xlsx", "Request form, to fill in and send")
		form("request", ".pdf", "Request form, to sign")
	} else {
		codes := offer(w.follow("codes"))
		codes("gamma", ".h", "Codes as a C header")
		codes("codes", ".hex", "Codes as bus bytes")
		if codes("codes", ".csv", "Codes as a table"); w.part.Bus.Kind == part.I2C {
			codes("codes", ".sh", "Codes as an i2ctransfer script")
		}
	}
	own := offer(w.last, w.setup, w.err)
	own("design", ".json", "The design, to open again")
	own("review", ".pdf", "Design review, with plots")
	own("review", ".xlsx", "Design review, as a workbook")
	offer(w.compare())("compare", ".pdf", "The parts side by side")
	if w.file("measured") != nil {
		offer(w.grade(), nil, nil)("grade", ".pdf", "The measured ramp, to sign off")
		offer(w.tune())("next", ".json", "The next round's design")
	}
	for _, f := range w.files("design", "vt", "driver", "measured") {
		if strings.HasPrefix(f.Name, "pasted") || strings.HasPrefix(f.Name, "round-") || f.Role == "design" && w.Rows != nil || isExample(f) {
			all = append(all, download{Name: f.Name, Title: "An input of these commands", bytes: func() ([]byte, error) { return f.Data, nil }})
		}
	}
	return all
}
