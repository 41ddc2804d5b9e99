package app_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/part"
)

// These tests take every saved option, and every value that a table can give, along every route from one
// file to the next. Each must arrive, or the user must be told. The options come from their table.

// A made-up panel whose 16 voltages fit on one chip of most parts.
var prototype, driver, curve, ramp = madeUpPanel()

func madeUpPanel() (voltages, driver, curve, ramp string) {
	greys, cellV := []int{0, 15, 47, 111, 175, 223, 245, 255}, []float64{0.7, 1.6, 2.2, 2.8, 3.4, 3.9, 4.3, 4.8}
	light := func(volts float64) float64 { return 0.4 + 300*math.Pow(1+math.Exp(-1.9*(volts-2.6)), -1.8) }
	driver, curve, ramp = "grey,ohm\n", "voltage,luminance\n", "level,Lv\n"
	for pin, grey := range greys {
		voltages = fmt.Sprintf("%.1f\n%s%.1f\n", 7+cellV[pin], voltages, 7-cellV[pin])
		driver += fmt.Sprintf("%d,%d\n", grey, min(grey, 1)*2000)
	}
	for step := range 23 {
		curve += fmt.Sprintf("%.2f,%.4f\n", float64(step)/4, light(float64(step)/4))
	}
	for level := 0; level <= 255; level += 15 {
		pin := max(sort.SearchInts(greys, level), 1)
		share := float64(level-greys[pin-1]) / float64(greys[pin]-greys[pin-1])
		ramp += fmt.Sprintf("%d,%.3f\n", level, light(cellV[pin-1]+share*(cellV[pin]-cellV[pin-1])))
	}
	return voltages, driver, curve, ramp
}

// A route is a step on a saved design, and the file that it writes.
type route struct {
	job     func(app.Request) (*app.Outcome, error)
	options string // PART stands for the design's own
	only    func(*part.Part) bool
	// keepsAll means that a notice is not enough: the step and the format own nothing that could be dropped.
	keepsAll bool
}

func anyPart(*part.Part) bool          { return true }
func isMask(p *part.Part) bool         { return p.Mask != nil }
func isProgrammable(p *part.Part) bool { return p.Bus != nil }
func isI2C(p *part.Part) bool          { return p.Bus != nil && p.Bus.Kind == part.I2C }

var routes = map[string]route{
	"check":           {app.Check, "output=o.json", anyPart, true},
	"check to CSV":    {app.Check, "output=o.csv", anyPart, false},
	"solve":           {app.Solve, "part=PART output=o.json", anyPart, true},
	"solve to CSV":    {app.Solve, "part=PART output=o.csv", anyPart, false},
	"solve a mask":    {app.Solve, "output=o.json", isProgrammable, false},
	"solve a BUF":     {app.Solve, "part=buf20800 output=o.json", isMask, false},
	"codes":           {app.Codes, "output=o.json", isProgrammable, true},
	"codes to CSV":    {app.Codes, "output=o.csv", isProgrammable, false},
	"codes to hex":    {app.Codes, "output=o.hex", isProgrammable, false},
	"codes to C":      {app.Codes, "output=o.h", isProgrammable, false},
	"codes to script": {app.Codes, "output=o.sh", isI2C, false},
	"write":           {app.Write, "dry-run output=o.json", isProgrammable, true},
	"match":           {app.Codes, "match=mask part=buf20800 output=o.json", isMask, false},
	"form":            {app.Form, "force output=o.json output=o.pdf", isMask, true},
	"form to XLSX":    {app.Form, "force output=o.xlsx", isMask, false},
	"form to PDF":     {app.Form, "force output=o.pdf", isMask, false},
	"trim":            {app.Trim, "within=100 targets=self output=o.json", isMask, false},
	"tune":            {app.Tune, "measured=ramp driver=driver output=o.json", anyPart, false},
	"tune a mask":     {app.Tune, "measured=ramp driver=driver part=add8708 output=o.json", isProgrammable, false},
}

// formNotice stands for all that a form leaves out. files.md lists that.
const formNotice = "a form does not keep the whole design"

// follow returns the route's file, and all that the user is told on the way there and on opening it.
func (r route) follow(t *testing.T, saved []byte, p *part.Part) (arrived *project.Design, told string) {
	t.Helper()
	q := app.Request{Inputs: []string{"in"}, Memory: map[string][]byte{"in": saved, "self": saved, "ramp": []byte(ramp), "driver": []byte(driver)}}
	q.Notify = func(notice error) { told += say.Word(notice, say.Flag) + "\n" }
	for word := range strings.FieldsSeq(strings.ReplaceAll(r.options, "PART", p.Name)) {
		name, value, _ := strings.Cut(word, "=")
		must(0, q.Set(name, append(q.Texts(name), cmp.Or(value, "true"))...))
	}
	o, err := r.job(q)
	if err != nil {
		t.Fatal(err)
	}
	next := &project.Project{}
	must(0, next.Open(read.File{Name: "out", Data: bytesOf(o.Files[0].Format)}))
	must(0, next.KeepPart())
	must(0, next.ReadSettings())
	return must(next.Check()), told
}

// seed solves a table on a part, with options as the page would set them.
func seed(table, partName string, withPanel bool, values ...string) (*project.Design, error) {
	p := &project.Project{}
	must(0, p.Open(read.File{Name: "table", Data: []byte(table)}))
	must(0, p.UsePart(partName))
	if withPanel {
		must(0, p.ReadPanel(read.File{Name: "vt", Data: []byte(curve)}, read.File{Name: "driver", Data: []byte(driver)}, true))
		values = append([]string{"objective", "picture", "center", "7", "samples", "100", "spec-mv", "300"}, values...)
	}
	for pair := range slices.Chunk(values, 2) {
		must(0, p.File.Set(pair[0], pair[1]))
	}
	must(0, p.ReadTargets())
	return p.Solve()
}

// seeds returns designs in which an option has its example: a mask and a programmable one, where it applies.
func seeds(o *option.Option) (found []*project.Design) {
	value := cmp.Or(o.Example, "true")
	for _, kind := range []func(*part.Part) bool{isMask, isProgrammable} {
		for _, name := range part.Names() {
			if p := must(part.Builtin(name)); !kind(p) || !o.AppliesTo(p) {
				continue
			}
			d, err := seed(prototype, name, o.Group == option.Panel || o.Group == option.Limits, o.Name, value)
			if err == nil && has(d, o, value) {
				found = append(found, d)
				break
			}
		}
	}
	return found
}

func has(d *project.Design, o *option.Option, value string) bool {
	v := d.Values()
	switch {
	case o.Name == "vdd": // some files keep these two as rows
		return fmt.Sprint(d.SupplyV) == value
	case o.Name == "vcom" && d.VCOM != nil:
		first, _ := d.CommonVoltages()
		return fmt.Sprintf("%.1f", *first) == value
	}
	return slices.Equal(v.Texts(o.Name), []string{value})
}

func mentions(told string, o *option.Option) bool {
	return slices.Contains(strings.FieldsFunc(told, func(r rune) bool { return strings.ContainsRune(" ,.\n", r) }), say.Flag(o.Name))
}

func TestEveryOptionSurvivesEveryRouteOrIsReported(t *testing.T) {
	names := append(slices.Sorted(maps.Keys(routes)), "compare")
	for turn, o := range option.All {
		if !o.Saved() {
			continue
		}
		t.Run(o.Name, func(t *testing.T) {
			t.Parallel()
			designs, value := seeds(o), cmp.Or(o.Example, "true")
			if designs == nil {
				t.Fatalf("no part takes the example %q", value)
			}
			for _, d := range designs {
				saved := must(d.JSON())
				for _, name := range testtool.Sample(names, 10, turn) {
					if name == "compare" {
						assertCompareHas(t, saved, d, o)
						continue
					}
					r := routes[name]
					if !r.only(d.Spec) {
						continue
					}
					arrived, told := r.follow(t, saved, d.Spec)
					survives, reported := has(arrived, o, value), mentions(told, o) || strings.Contains(told, formNotice)
					if !survives && (r.keepsAll || !reported) {
						t.Errorf("%s, %s: lost. The user was told: %s", d.Part, name, told)
					}
				}
			}
		})
	}
}

// assertCompareHas wants the design's own part, among the others, to be solved as it was alone.
func assertCompareHas(t *testing.T, saved []byte, d *project.Design, o *option.Option) {
	c := must(app.Compare(request(string(saved), ""))).Comparison
	own := c.Parts[slices.IndexFunc(c.Parts, func(r *design.Result) bool { return r.Part == d.Part })]
	got, want := project.Values{Design: own.Options, Costs: c.Costs}, d.Values()
	if own.Panel != nil {
		got.Panel = *own.Panel
	}
	counts := !slices.Contains([]*option.Group{option.Bus, option.Customer, option.Ramp}, o.Group)
	if counts && !slices.Equal(got.Texts(o.Name), want.Texts(o.Name)) || own.Fingerprint != d.Fingerprint || own.Holds != d.Holds {
		t.Errorf("%s, compare: %q and %s, want %q and %s", d.Part, got.Texts(o.Name), own.Fingerprint, want.Texts(o.Name), d.Fingerprint)
	}
}

// richTable is the prototype with all that a table can give.
func richTable() string {
	var volts []string
	for _, t := range must(seed(prototype, "add8708", false)).UsedOutputs() {
		volts = append(volts, fmt.Sprint(*t.TargetV))
	}
	text := "channel,voltage,current_ma,tolerance_mv,mystery\n"
	for i, v := range volts {
		if i == 0 {
			v = fmt.Sprintf("AVDD-%.3f", 15-must(parseFloat(v)))
		}
		text += fmt.Sprintf("V%d,%s,1.25,400,%d.5\n", i+1, v, 20-i)
	}
	return text + "AVDD,15,,,\nVCOM1,6.5,,,\nVCOM2,6.2,,,\n"
}

func parseFloat(text string) (value float64, err error) {
	_, err = fmt.Sscan(text, &value)
	return value, err
}

func reopened(d *project.Design) *project.Project { return must(d.Reopen("again")) }

func TestEveryValueOfATableSurvivesEveryRouteOrIsReported(t *testing.T) {
	values := map[string]struct {
		there func(*project.Design) bool
		words string // of the notice
	}{
		"loads":      {func(d *project.Design) bool { return d.UsedOutputs()[0].CurrentMA != nil }, "the loads"},
		"tolerances": {func(d *project.Design) bool { return d.UsedOutputs()[0].ToleranceMV != nil }, "tolerances"},
		"labels":     {func(d *project.Design) bool { return d.UsedOutputs()[2].Label == "V3" }, "the targets"},
		"supply":     {func(d *project.Design) bool { return d.SupplyV == 15 }, "--vdd"},
		"VCOM":       {func(d *project.Design) bool { first, _ := d.CommonVoltages(); return near(first, 6.5) }, "--vcom"},
		"VCOM2": {func(d *project.Design) bool {
			_, second := d.CommonVoltages()
			return near(second, 6.2)
		}, "VCOM2"},
		"relative target": {func(d *project.Design) bool {
			tables := reopened(d).Targets
			return tables != nil && tables[0].Shares["V1"] == 1
		}, "follow the supply"},
		"reader's warning": {func(d *project.Design) bool {
			return slices.ContainsFunc(d.Findings, func(f design.Finding) bool { return f.Code == "input" })
		}, "the warning input"},
	}
	for _, partName := range []string{"add8708", "buf20800"} {
		d := must(seed(richTable(), partName, false))
		for name, r := range routes {
			if !r.only(d.Spec) {
				continue
			}
			arrived, told := r.follow(t, must(d.JSON()), d.Spec)
			for what, v := range values {
				if !v.there(d) {
					t.Fatalf("the seed lacks the %s", what)
				}
				if !v.there(arrived) && (r.keepsAll || !strings.Contains(told, v.words) && !strings.Contains(told, formNotice)) {
					t.Errorf("%s, %s: the %s is lost. The user was told: %s", partName, name, what, told)
				}
			}
		}
	}
}

func near(volts *float64, want float64) bool {
	return volts != nil && *volts > want-0.02 && *volts < want+0.02
}

// Whatever the file, a design that fails must not hold when that file is opened.
func TestNoFormatTurnsFailsIntoHolds(t *testing.T) {
	overloaded := strings.ReplaceAll(richTable(), ",1.25,400,", ",99,0.01,")
	for _, partName := range []string{"add8708", "buf20800"} {
		d := must(seed(overloaded, partName, false))
		for name, r := range routes {
			if !r.only(d.Spec) {
				continue
			}
			arrived, _ := r.follow(t, must(d.JSON()), d.Spec)
			if d.Holds || arrived.Holds {
				t.Errorf("%s, %s: it holds, with %v", partName, name, arrived.Findings)
			}
		}
	}
}

func TestEveryOptionHasItsField(t *testing.T) {
	for _, o := range option.All {
		var v project.Values
		_, found := option.FieldOf(&v, o)
		needsExample := o.Kind != option.Switch && !o.IsPath()
		switch {
		case !found || o.Jobs == 0 || option.Named(o.Name) != o:
			t.Errorf("%s has no field, or no job, or a second row", o.Name)
		case needsExample && o.Example == "":
			t.Errorf("%s has no example", o.Name)
		case o.Saved() && (o.Label == "" || !o.TakenBy("serve")):
			t.Errorf("%s is saved, but the page could not show it", o.Name)
		default:
			must(0, v.Set(o.Name, cmp.Or(o.Example, "true")))
		}
	}
}
