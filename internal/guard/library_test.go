package guard

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tapgen/tapgen/budget"
	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/panel"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/regulator"
	"github.com/tapgen/tapgen/tap"
	"github.com/tapgen/tapgen/thermal"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// functions are all that the library exports. Methods are found through the types they take and give.
var functions = map[string]any{
	"budget.Causes": budget.Causes, "budget.Of": budget.Of, "budget.SpanPenalty": budget.SpanPenalty,
	"design.Check": design.Check, "design.Compare": design.Compare, "design.CompareEach": design.CompareEach,
	"design.Match": design.Match, "design.ParseSaved": design.ParseSaved,
	"design.BusOptions": func(design.BusOptions) error { return io.EOF }, "design.Solve": design.Solve, "design.Trim": design.Trim,
	"design.Grade": design.Grade, "design.Tune": design.Tune,
	"design.Balance": design.Balance, "design.TuneAndBalance": design.TuneAndBalance,
	"forms.GradePDF": forms.GradePDF, "forms.ComparisonPDF": forms.ComparisonPDF, "forms.ComparisonXLSX": forms.ComparisonXLSX, "forms.ReadRequest": forms.ReadRequest,
	"forms.RequestPDF": forms.RequestPDF, "forms.RequestXLSX": forms.RequestXLSX, "forms.ReviewPDF": forms.ReviewPDF, "forms.ReviewXLSX": forms.ReviewXLSX,
	"panel.FitCell": panel.FitCell, "panel.ParseTone": panel.ParseTone, "panel.Worst": panel.Worst,
	"part.Builtin": part.Builtin, "part.Names": part.Names, "part.Parse": part.Parse,
	"regulator.FindDivider": regulator.FindDivider, "regulator.FindStiffDivider": regulator.FindStiffDivider,
	"regulator.ParseSeries": regulator.ParseSeries, "regulator.Regulator": func(regulator.Regulator) {},
	"tap.Grid": tap.Grid, "tap.List": tap.List, "tap.Solve": tap.Solve,
	"thermal.OutputW": thermal.OutputW, "thermal.QuiescentW": thermal.QuiescentW, "thermal.WorstMounting": thermal.WorstMounting,
}

// survive reports a panic as a failure.
func survive(t *testing.T, what string, do func()) {
	t.Helper()
	defer func() {
		if fault := recover(); fault != nil {
			t.Errorf("%s panics: %v", what, fault)
		}
	}()
	do()
}

// zeros returns a type's zero value, and one that is empty without being nil.
func zeros(t reflect.Type) [2]reflect.Value {
	empty := reflect.Zero(t)
	switch t.Kind() {
	case reflect.Pointer:
		empty = reflect.New(t.Elem())
	case reflect.Slice:
		empty = reflect.MakeSlice(t, 2, 2)
	case reflect.Interface:
		empty = reflect.ValueOf(io.Discard)
	}
	return [2]reflect.Value{reflect.Zero(t), empty}
}

func TestZeroValuesNeverPanic(t *testing.T) {
	all, seen := map[string]reflect.Value{}, map[reflect.Type]bool{}
	var visit func(reflect.Type)
	visit = func(of reflect.Type) {
		if seen[of] {
			return
		}
		seen[of] = true
		switch of.Kind() {
		case reflect.Pointer, reflect.Slice:
			visit(of.Elem())
		case reflect.Struct:
			for f := range of.Fields() {
				visit(f.Type)
			}
		case reflect.Func:
			for _, param := range slices.AppendSeq(slices.Collect(of.Ins()), of.Outs()) {
				visit(param)
			}
		}
		if strings.HasPrefix(of.PkgPath(), module) && of.Kind() != reflect.Interface {
			for _, receiver := range []reflect.Type{of, reflect.PointerTo(of)} {
				for m := range receiver.Methods() {
					if name := of.String() + "." + m.Name; !all[name].IsValid() {
						all[name] = m.Func
					}
				}
			}
		}
	}
	for name, f := range functions {
		all[name] = reflect.ValueOf(f)
		visit(reflect.TypeOf(f))
	}
	eachFile(t, func(pkg, _ string, file *ast.File) {
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Name.IsExported() && !strings.Contains(pkg, "/") {
				name := f.Name.Name
				if f.Recv != nil {
					name = strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*") + "." + name
				}
				if ast.IsExported(name) && !all[pkg+"."+name].IsValid() {
					t.Errorf("%s.%s is not tried; add it to functions", pkg, name)
				}
			}
		}
	})
	for name, f := range all {
		for choice := range 1 << f.Type().NumIn() {
			var args []reflect.Value
			for param := range f.Type().Ins() {
				args = append(args, zeros(param)[choice>>len(args)&1])
			}
			survive(t, fmt.Sprintf("%s with zeros %b", name, choice), func() {
				call := f.Call
				if f.Type().IsVariadic() {
					call = f.CallSlice
				}
				out := call(args)
				if job := strings.HasPrefix(name, "forms.") || strings.HasPrefix(name, "design.") && functions[name] != nil; job &&
					name != "forms.Request.Missing" && out[len(out)-1].IsNil() {
					t.Errorf("%s takes zeros %b without an error", name, choice)
				}
			})
		}
	}
	if b := budget.Of(nil, budget.Conditions{}, budget.Output{}); !b.AtLeast || b.Terms[0].WorstMV != nil {
		t.Errorf("the budget of nothing is %+v", b)
	}
}

func table() design.Table {
	return design.Table{Name: "t", VCOMV: new(4.0), Targets: []design.Target{
		{Label: "V1", Volts: 9.1, CurrentMA: new(1.0), ToleranceMV: new(200.0)}, {Label: "V2", Volts: 6.24}, {Label: "V3", Volts: 3.82}, {Label: "V4", Volts: 0.7},
	}}
}

func cell() *panel.Panel {
	points := []panel.Point{{Volts: 1, Light: 1}, {Volts: 2, Light: 9}, {Volts: 3, Light: 60}, {Volts: 4.5, Light: 100}}
	return &panel.Panel{Cell: must(panel.FitCell(points)), Driver: panel.Driver{Greys: []int{0, 3}}, CenterV: new(5.0)}
}

func solve(name string) *design.Result {
	return must(design.Solve(design.Options{Part: must(part.Builtin(name)), Panel: cell()}, table()))
}

func decoded(r *design.Result) (again *design.Result) {
	if err := json.Unmarshal(must(json.Marshal(r)), &again); err != nil {
		panic(err)
	}
	return again
}

func TestDecodedResultEncodesTheSameOrNotAtAll(t *testing.T) {
	for _, name := range part.Names()[1:] {
		r := solve(name)
		again := decoded(r)
		if err := again.Encode(design.BusOptions{}); err == nil {
			t.Errorf("%s: encoded without a part", name)
		}
		if again.Spec = must(part.Builtin(part.Names()[0])); again.Encode(design.BusOptions{}) == nil {
			t.Errorf("%s: encoded for another part", name)
		}
		again.Spec = r.Spec
		if err := cmp.Or(r.Encode(design.BusOptions{}), again.Encode(design.BusOptions{})); err != nil || !reflect.DeepEqual(r.Program, again.Program) {
			t.Errorf("%s: %v\n%+v\nwant %+v", name, err, again.Program, r.Program)
		}
		if again.Channels[0].Code--; again.Encode(design.BusOptions{}) == nil {
			t.Errorf("%s: encoded a code that was never judged", name)
		}
	}
}

func TestPartWithTooFewOutputsHasNoReview(t *testing.T) {
	var many design.Table
	for i := range 19 {
		many.Targets = append(many.Targets, design.Target{Label: fmt.Sprint("V", i), Volts: 1 + float64(i)/2})
	}
	c := must(design.Compare(design.Options{}, many, []*part.Part{must(part.Builtin("add8708"))}, design.Costs{}))
	if err := forms.ReviewPDF(io.Discard, c.Parts[0], forms.Layout{}); err == nil || !strings.Contains(err.Error(), "serves at most 18") {
		t.Error(err)
	}
}

// eachField visits every exported field under v, and the first element of each slice.
func eachField(v reflect.Value, path string, do func(path string, field reflect.Value)) {
	if v.CanSet() && !v.IsZero() {
		do(path, v)
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			eachField(v.Elem(), path, do)
		}
	case reflect.Slice:
		if v.Len() > 0 {
			eachField(v.Index(0), path+"[0]", do)
		}
	case reflect.Struct:
		for f, value := range v.Fields() {
			if f.IsExported() {
				eachField(value, path+"."+f.Name, do)
			}
		}
	}
}

// emptyEach empties one field at a time, and puts it back.
func emptyEach(t *testing.T, root any, do func(path string)) {
	eachField(reflect.ValueOf(root), "", func(path string, field reflect.Value) {
		kept := reflect.New(field.Type()).Elem()
		kept.Set(field)
		field.SetZero()
		survive(t, fmt.Sprintf("%T without %s", root, path), func() { do(path) })
		field.Set(kept)
	})
}

func TestDamagedPartGivesAnErrorOrADesign(t *testing.T) {
	for _, name := range part.Names() {
		p := must(part.Builtin(name))
		emptyEach(t, p, func(string) {
			budget.Of(p, budget.Conditions{SpanV: 9}, budget.Output{})
			p.Pins()
			if r, err := design.Solve(design.Options{Part: p}, table()); err == nil {
				must(json.Marshal(r)) // which refuses NaN
				report.Design(r)
			}
		})
	}
}

func TestDamagedResultGivesAnErrorOrTheSameSettings(t *testing.T) {
	mask := solve("add8708")
	saved := must(design.ParseSaved("r", must(mask.Record())))
	for _, r := range testtool.Sample([]*design.Result{
		mask, solve("el5625"), solve("el5226"), must(design.Solve(design.Options{Sweep: true, Alternatives: 1}, table(), table())),
		must(design.Trim(saved.Options, saved.Settings, table(), design.TrimOptions{})),
	}, 4, 3) {
		bytesOf := func() (all []int, err error) {
			own := *r
			if err = own.Encode(design.BusOptions{}); err == nil {
				for _, t := range own.Program.Transfers {
					all = append(append(all, num.Or(t.Address, 0)), t.Bytes...)
				}
			}
			return all, err
		}
		want, _ := bytesOf()
		emptyEach(t, r, func(path string) {
			if got, err := bytesOf(); err == nil && !slices.Equal(got, want) && !strings.HasPrefix(path, ".Spec") && !strings.HasPrefix(path, ".Options.Part") {
				t.Errorf("%s without %s encodes to %v", r.Part, path, got)
			}
			if r.Validate() == nil { // as the forms do
				report.Design(r)
				_, _ = design.Match(design.Options{}, r)
			}
		})
	}
	c := must(design.Compare(design.Options{Panel: cell()}, table(), []*part.Part{mask.Spec, solve("el5625").Spec}, design.Costs{MaskCost: new(1.0)}))
	emptyEach(t, c, func(string) {
		if c.Validate() == nil {
			report.Comparison(c)
		}
	})
}

func TestResultSharesNothingWithItsInputs(t *testing.T) {
	for _, name := range part.Names() {
		p, tables := must(part.Builtin(name)), []design.Table{table(), table()}
		o, costs := design.Options{Part: p, ThetaJA: new(30.0), VCOMV: new(4.0)}, design.Costs{MaskCost: new(1.0), Prices: []design.Price{{Part: name, Each: 1}}}
		inputs := func() string { return string(must(json.Marshal([]any{p, tables, o, costs}))) }
		before, single := inputs(), must(design.Solve(design.Options{Part: p}, tables[0]))
		_ = single.Encode(design.BusOptions{}) // a mask has no bus
		for _, out := range []any{single, must(design.Solve(o, tables...)), must(design.Compare(o, tables[0], []*part.Part{p}, costs))} {
			eachField(reflect.ValueOf(out), "", func(path string, field reflect.Value) {
				if kind := field.Kind(); strings.Contains(path, ".Spec") || strings.Contains(path, ".Options.Part") ||
					kind != reflect.Float64 && kind != reflect.Int && kind != reflect.String {
					return
				}
				if field.SetZero(); inputs() != before {
					t.Fatalf("%s: writing to %s changed an input", name, path)
				}
			})
		}
	}
}

// Run with -race: all goroutines share their inputs.
func TestConcurrentCallsAgree(t *testing.T) {
	mask, programmable, targets, screen := must(part.Builtin("add8708")), must(part.Builtin("el5226")), table(), cell()
	o := design.Options{Part: mask, Panel: screen}
	r := must(design.Solve(o, targets))
	saved := must(design.ParseSaved("r", must(r.Record())))
	everything := func() []byte {
		var b bytes.Buffer
		c, matched := must(design.Compare(o, targets, []*part.Part{mask, programmable}, design.Costs{})), must(design.Match(design.Options{Part: programmable}, r))
		err := forms.RequestXLSX(&b, forms.Request{Result: r}, forms.Layout{})
		form := must(forms.ReadRequest("form", b.Bytes()))
		if err := cmp.Or(err, matched.Encode(design.BusOptions{}), forms.RequestPDF(&b, forms.Request{Result: r}, forms.Layout{}),
			forms.ReviewPDF(&b, r, forms.Layout{}), forms.ReviewXLSX(&b, r, forms.Layout{}),
			forms.ComparisonPDF(&b, c, forms.Layout{}), forms.ComparisonXLSX(&b, c, forms.Layout{})); err != nil {
			panic(err)
		}
		return append(b.Bytes(), must(json.Marshal([]any{
			matched, form, must(design.Solve(design.Options{}, targets, targets)), must(design.Check(o, saved.Settings, saved.Tables...)),
			must(design.Trim(o, saved.Settings, targets, design.TrimOptions{})), must(screen.Curve()),
		}))...)
	}
	var wg sync.WaitGroup
	var got [4][]byte
	for i := range got {
		wg.Go(func() { got[i] = everything() })
	}
	wg.Wait()
	for _, again := range got[1:] {
		if !bytes.Equal(again, got[0]) {
			t.Error("calls side by side gave different answers")
		}
	}
}

func TestErrorCarriesItsOptions(t *testing.T) {
	_, err := design.Solve(design.Options{Series: "E96", VregStepV: new(0.1)}, table())
	bad, ok := errors.AsType[*design.OptionError](err)
	if !ok || !slices.Equal(bad.Options(), []string{"series", "vreg-step"}) || strings.Contains(err.Error(), "--") ||
		!strings.HasPrefix(bad.Word(strings.ToUpper), "SERIES and VREG-STEP both") {
		t.Fatal(err)
	}
	if _, err = design.Solve(design.Options{Package: "{vdd}"}, table()); !strings.HasPrefix(say.Word(fmt.Errorf("x: %w", err), say.Flag), `x: --package is "{vdd}"`) {
		t.Errorf("a user's text was changed: %v", err)
	}
}
