package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/shell"
	"github.com/tapgen/tapgen/internal/web"
)

// A command is one verb of the program. Its flags are the options that its job takes.
type command struct {
	name, args, summary, examples string
	run                           func(c *console, q app.Request, args []string) error
}

func commands() []command {
	return []command{{
		"serve", "[FILE]", "open the workbench in a browser",
		`tapgen serve
tapgen serve targets.csv --vdd 15
tapgen serve design.json --bus /dev/i2c-1

The flags fill in the page. Only this computer can reach it; Ctrl-C stops it.`,
		serve,
	}, {
		"solve", "[FILE...]", "find the best taps or codes for target voltages, or for a panel",
		`tapgen solve targets.csv
tapgen solve targets.csv --vdd 15 --ambient 85 -o mask.json -o review.pdf
tapgen solve targets.csv --part el5625 --format json
tapgen solve --vt vt.csv --driver driver.csv --center 7.2 --spread --spec-dl 2
tapgen solve --shared a.csv b.csv c.csv
tapgen solve panels/ -o summary.csv

--format: text, json, csv. -o also takes .pdf and .xlsx (the review), .svg and .png (its plots).`,
		onFiles(app.Solve),
	}, {
		"form", "FILE", "write the vendor's request form, from targets or a saved result",
		`tapgen form targets.csv -o request.xlsx -o request.pdf --company "Example Displays"
tapgen form mask.json -o request.pdf --config tapgen.toml --date 2026-01-15`,
		onFiles(form),
	}, {
		"check", "[FILE]", "check existing settings: taps or codes, a result, a form or a live chip",
		`tapgen check taps.csv --vreg 14.4 --targets targets.csv
tapgen check request.xlsx
tapgen check mask.json --ambient 85
tapgen check codes.csv --part el5625 --refh 15 --refl 0 -o tuned.csv
tapgen check --bus /dev/i2c-1 --part buf16821 --vdd 15 -o chip.json

The formats are those of solve. In CSV, the voltage column contains the outputs.`,
		onFiles(app.Check),
	}, {
		"codes", "FILE", "write bus-ready data for a programmable part",
		`tapgen codes targets.csv --part el5625 --refl 0 --refh 15 --format hex
tapgen codes targets.csv --part el5226 --mode register -o gamma.h
tapgen codes mask.json --part buf20800 --match mask --format i2ctransfer

--format: text, json, csv, hex, c, i2ctransfer. -o: .txt, .json, .csv, .hex, .h, .sh.`,
		onFiles(app.Codes),
	}, {
		"write", "FILE", "send a design to a programmable chip, and read it back",
		`tapgen write design.json --bus /dev/i2c-1
tapgen write targets.csv --part el5625 --refl 0 --refh 15 --bus /dev/spidev0.0
tapgen write targets.csv --part buf12840 --vdd 15 --bank 1 --dry-run --format hex

The formats are those of codes. The buses are Linux's.`,
		onFiles(app.Write),
	}, {
		"compare", "[FILE]", "choose between the mask and a programmable part",
		`tapgen compare targets.csv -o compare.pdf
tapgen compare --vt vt.csv --driver driver.csv --center 7.2 --vdd-tol 2 --spec-dl 2
tapgen compare lot.json --spec-dl 3 --volume N --mask-cost COST --tune-cost COST \
    --reject-cost COST --price add8708=PRICE --price buf20800=PRICE

--format: text, json. -o also takes .pdf, .xlsx, .svg and .png.`,
		onFiles(app.Compare),
	}, {
		"parts", "[NAME]", "show what is known of each part, with sources",
		"tapgen parts\ntapgen parts el5625 --format json\ntapgen parts mydac --part-file my.toml",
		parts,
	}, {
		"curve", "", "find target voltages from the panel's V-T curve and source driver",
		`tapgen curve --vt vt.csv --driver driver.csv --gamma 2.2 --center 7.2 -o targets.csv
tapgen curve --vt vt.csv --driver driver.csv --gamma srgb --center 7.2 --drivers 6 -o curve.png

--format: text, json, csv (a targets file). -o also takes .svg and .png.`,
		onFiles(app.Curve),
	}, {
		"measure", "[DESIGN.json]", "take a grey ramp with any meter, or list its patches for ArgyllCMS",
		`tapgen measure --meter ./read-patch -o ramp.csv
tapgen measure --meter "python meter.py COM3" --levels 1023 --settle 1 -o ramp.csv
tapgen measure --driver driver.csv -o patches.ti1

The command is run once for each patch, without a shell. It shows the level in
TAPGEN_LEVEL, and prints the luminance as a number or as spotread's result line.
With --driver, or a design that has its panel, each pin's level is read too.`,
		measure,
	}, {
		"grade", "RAMP...", "check a measured grey ramp against a tone curve",
		`tapgen grade ramp.csv --gamma 2.2 --spec-dl 1 --spec-gamma 0.1 --spec-contrast 800:1 -o grade.pdf
tapgen grade monitor.lut --gamma dicom --ambient-light 1 --spec-contrast 10%

RAMP is a table of level and luminance, or a file of ArgyllCMS (.ti3), HCFR or DCMTK (.lut).
Several files, a folder, or a table of several units are a lot; the verdict is the worst unit's.
--format: text, json, csv. -o also takes .pdf (one page), .svg and .png.`,
		onFiles(app.Grade),
	}, {
		"tune", "DESIGN", "learn the panel from a measured ramp, and give the best next design",
		`tapgen tune voltages.csv --part el5625 --measured ramp.csv --driver driver.csv -o next.json
tapgen tune next.json --measured ramp2.csv --part add8708 -o mask.json
tapgen tune next.json --measured ramps/ --part add8708 -o lot.json
tapgen tune next.json --flicker flicker.csv -o balanced.json

DESIGN is what was on the panel: a saved result, or a table of codes or voltages.
Several ramps are a lot, with one unit in each file; the result suits the worst of them best.
The formats are those of solve.`,
		onFiles(app.Tune),
	}, {
		"trim", "FILE", "find external resistors that move an existing mask to new targets",
		`tapgen trim mask.json --targets new.csv
tapgen trim taps.csv --vreg 14.4 --targets new.csv --within 5 --series E192 -o trim.cir

The formats are those of solve, and -o takes .cir for a SPICE netlist. --series defaults to E96.`,
		onFiles(app.Trim),
	}, {
		"example", "[FOLDER]", "write a targets file and a config to start from",
		"tapgen example\ntapgen solve targets.csv --config tapgen.toml",
		example,
	}, {
		"completion", "SHELL", "print a completion script for bash, zsh, fish or powershell",
		"source <(tapgen completion bash)\ntapgen completion fish | source\ntapgen completion powershell | Out-String | Invoke-Expression",
		completion,
	}}
}

// onFiles runs a job whose arguments are its inputs.
func onFiles(job func(app.Request) (*app.Outcome, error)) func(*console, app.Request, []string) error {
	return func(c *console, q app.Request, paths []string) error {
		q.Inputs = paths
		return c.show(job(q))
	}
}

func form(q app.Request) (*app.Outcome, error) {
	q.Address = strings.ReplaceAll(q.Address, `\n`, "\n") // a Windows shell has no way to type a line end
	return app.Form(q)
}

func serve(c *console, q app.Request, paths []string) error {
	q.Inputs = paths
	ctx, stop := signal.NotifyContext(context.Background(), endSignals()...)
	defer stop()
	return web.Serve(ctx, q, c.stdout)
}

// measure catches the signals that end it, so that the meter is stopped and the readings are kept.
func measure(c *console, q app.Request, paths []string) error {
	q.Inputs = paths
	ctx, stop := signal.NotifyContext(context.Background(), endSignals()...)
	defer stop()
	var progress func(done, total int)
	if isTerminal(c.stderr) {
		progress = c.drawBar
	}
	o, err := app.Measure(ctx, q, progress)
	if err != nil {
		return err
	}
	c.clearBar()
	if err := c.show(o, nil); err != nil {
		_, _ = c.stdout.Write(o.Rescue) // the first error is the one to report
		return err
	}
	return nil
}

// endSignals leaves out a hang-up that is ignored, as under nohup.
func endSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func parts(c *console, q app.Request, names []string) error {
	switch len(names) {
	case 0:
		return c.show(app.Parts(q))
	case 1:
		q.Part = names[0]
		return c.show(app.Part(q))
	}
	return errors.New("parts takes one name, or none")
}

func example(c *console, _ app.Request, folders []string) error {
	if len(folders) > 1 {
		return errors.New("example takes one folder, or none")
	}
	o, err := app.Example(append(folders, ".")[0])
	if err == nil {
		err = o.Deliver(c.stdout)
	}
	if err == nil {
		targets, config := shell.Path(o.Files[0].Path), shell.Path(o.Files[1].Path)
		c.say(fmt.Errorf("wrote %s and %s; now run: tapgen solve %[1]s --config %[2]s", targets, config))
	}
	return err
}
