package web

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/part"
)

// These tests hold the page and the commands to one rule book.

// atTerminal runs a job on the file start, with flags as name=value. It may name the files of the folder examples.
func atTerminal(job string, start []byte, flags ...string) (*app.Outcome, error) {
	q := app.Request{Inputs: []string{"start"}, Memory: map[string][]byte{"start": start}}
	texts := map[string][]string{}
	for _, flag := range flags {
		name, value, _ := strings.Cut(flag, "=")
		if option.Named(name).IsPath() && name != "output" {
			q.Memory[value] = exampleBytes(value)
		}
		texts[name] = append(texts[name], value)
		if err := q.Set(name, texts[name]...); err != nil {
			return nil, err
		}
	}
	if job == "solve" {
		return app.Solve(q)
	}
	return jobs[job](q)
}

func exampleBytes(name string) []byte { return must(os.ReadFile("../../examples/" + name)) }

func savedBy(job string, start []byte, flags ...string) []byte {
	var saved strings.Builder
	must(0, must(atTerminal(job, start, append(flags, "output=o.json")...)).Files[0].Write(&saved))
	return []byte(saved.String())
}

// A startingFile is on a part, and is a table unless it is saved.
type startingFile struct {
	name, part string
	data       []byte
}

var startingFiles = sync.OnceValue(func() []startingFile {
	table := exampleBytes("prototype.csv")
	lot := []string{"measured=lot/unit-1.csv", "measured=lot/unit-2.csv", "driver=panel-driver.csv", "samples=100"}
	return []startingFile{
		{"table", "add8708", table},
		{"mask", "add8708", savedBy("solve", table, "iq=4", "theta-ja=300", "ambient=85", "package=lqfp", "r1=5100", "vreg-step=0.02")},
		{"programmable", "el5326", savedBy("codes", table, "part=el5326", "refh=13", "refl=1", "mode=register", "theta-ja=60")},
		{"lot", "add8708", savedBy("tune", table, lot...)},
	}
})

// An answer is what must not depend on the route.
func answerOf(r *design.Result, err error) string {
	if err != nil {
		reason, _, _ := strings.Cut(err.Error(), ". `") // a terminal adds which file an option comes from
		return "refused: " + reason
	}
	var findings []string
	for _, f := range r.Findings {
		findings = append(findings, fmt.Sprint(f))
	}
	return strings.Join(slices.Concat([]string{fmt.Sprint(r.Holds), r.Fingerprint}, findings, r.Notes, r.InputNotes), "\n")
}

func resultOf(o *app.Outcome, err error) (*design.Result, error) {
	if err != nil {
		return nil, err
	}
	return o.Result, nil
}

func inPage(start []byte, actions ...string) *work {
	return newTestServer(app.Request{}).after(reply{}, append([]string{"file - start:" + string(start)}, actions...)...).work()
}

func (w *work) answer() string {
	if w.err != nil {
		return answerOf(nil, w.err)
	}
	return answerOf(w.result.Result, nil)
}

// jobFor returns the command that the manual names for a field: solve where the design is solved again, or else
// the first that takes the flag and keeps the codes. It is "" for a field that bears on no design of that file.
func jobFor(o *option.Option, f startingFile) string {
	searches := project.Steers(o) || o.Name == "vcom" || o.Name == "drivers"
	candidates := []string{"check", "codes"}
	if f.name == "table" || searches {
		candidates = []string{"solve", "codes"}
	}
	if i := slices.IndexFunc(candidates, o.TakenBy); i >= 0 {
		return candidates[i]
	}
	return ""
}

func TestAFieldAndItsFlagAgree(t *testing.T) {
	for turn, f := range startingFiles() {
		for _, o := range testtool.Sample(option.All, 2, turn) {
			isField := o.Label != "" && o.Name != "part" && o.AppliesTo(must(part.Builtin(f.part)))
			if !isField {
				continue
			}
			t.Run(f.name+"/"+o.Name, func(t *testing.T) {
				t.Parallel()
				assertFieldAgrees(t, o, f)
			})
		}
	}
}

func assertFieldAgrees(t *testing.T, o *option.Option, f startingFile) {
	value := cmp.Or(o.Example, "true")
	field, text := o.Name, value
	if of, price, isPrice := strings.Cut(value, "="); isPrice && o.Name == "price" {
		field, text = pricePrefix+of, price
	}
	w, flag := inPage(f.data, "option "+field+" "+text), o.Name+"="+value
	job, flags := jobFor(o, f), []string{flag, "part=" + f.part}
	waitsForPanel := f.name != "lot" && (o.Group == option.Panel || o.Name == "spec-dl")
	isOfOtherPart := !project.Suits(o, value, w.part)
	if job == "" || waitsForPanel || isOfOtherPart { // then the design is as without the field
		job, flags = jobFor(option.Named("ambient"), f), flags[1:]
	}
	got, want := w.answer(), answerOf(resultOf(atTerminal(job, f.data, flags...)))
	if o.Group == option.Bus { // codes adds its notes on the bytes, and so does the page's download
		got = answerOf(resultOf(w.run(w.onDesign("codes"), nil)))
		got, want = withoutInputNotes(got, w), withoutInputNotes(want, w)
	}
	if got != want {
		t.Errorf("the page gives\n%s\nbut %s gives\n%s", got, job, want)
	}
	if o.Group == option.Costs {
		got, want := must(w.run(w.compare(), nil)).Comparison, must(atTerminal("compare", f.data, flag)).Comparison
		if got.Recommendation != want.Recommendation {
			t.Errorf("the page says %q, but compare says %q", got.Recommendation, want.Recommendation)
		}
	}
}

func withoutInputNotes(answer string, w *work) string {
	if w.result == nil {
		return answer
	}
	return strings.Join(slices.DeleteFunc(strings.Split(answer, "\n"), func(line string) bool {
		return slices.Contains(w.result.InputNotes, line)
	}), "\n")
}

func TestAChangeOfPartAndItsFlagAgree(t *testing.T) {
	for _, f := range startingFiles() {
		for _, name := range slices.DeleteFunc(part.Names(), func(name string) bool { return name == f.part }) {
			got := inPage(f.data, "option part "+name).answer()
			if want := answerOf(resultOf(atTerminal("solve", f.data, "part="+name))); got != want {
				t.Errorf("%s on the %s: the page gives\n%s\nbut solve gives\n%s", f.name, name, got, want)
			}
		}
	}
}

func TestAFieldOfTheRampAndItsFlagAgree(t *testing.T) {
	lot, ramp := startingFiles()[3].data, "file - ramp-2.csv:"+string(exampleBytes("ramp-2.csv"))
	for _, flag := range []string{"one-unit=true", "normally=black", "levels=255", "gamma=2.4", "v-white=4.9"} {
		w := inPage(lot, ramp, "option "+strings.Replace(flag, "=", " ", 1))
		got, want := must(w.run(w.tune(), nil)).Result, must(atTerminal("tune", lot, "measured=ramp-2.csv", flag)).Result
		isLot := flag != "one-unit=true"
		if got.Fingerprint != want.Fingerprint || !slices.Equal(codesOf(got), codesOf(want)) || (got.Lot != nil) != isLot {
			t.Errorf("%s: the page gives %s with %q, but tune %s with %q", flag, got.Fingerprint, codesOf(got), want.Fingerprint, codesOf(want))
		}
	}
}

func TestOneChipsCurrentDoesNotCoolAnother(t *testing.T) {
	w := inPage(startingFiles()[1].data, "option part el5625", "option theta-ja 300")
	if !slices.Contains(codesOf(w.result.Result), "error junction") {
		t.Errorf("the findings are %q", codesOf(w.result.Result))
	}
}

func TestGammaAccuracyCannotBeMinimisedWithoutAPanel(t *testing.T) {
	if w := inPage(startingFiles()[1].data, "option objective picture"); w.err == nil || !strings.Contains(w.err.Error(), "needs the panel") {
		t.Error(w.answer())
	}
}

func TestATypedTargetIsJudgedAsItsTapIs(t *testing.T) {
	s := newTestServer(app.Request{})
	tuned := s.after(reply{}, "example - tune", "option next-part add8708", "next-round")
	moved := tuned.work().result.UsedOutputs()[4]
	for _, steps := range []int{2, 9} {
		byTap := s.after(tuned, fmt.Sprint("nudge ", moved.Pin, " ", moved.Code+steps))
		volts := byTap.work().result.UsedOutputs()[4].OutputV
		byTarget := s.after(tuned, fmt.Sprintf("cell 4,1 %.5f", volts))
		if got, want := byTarget.work().result, byTap.work().result; got.Fingerprint != want.Fingerprint || got.Holds || want.Holds {
			t.Errorf("%d steps: the target gives %s with %q, and the tap %s with %q", steps, got.Fingerprint, codesOf(got.Result), want.Fingerprint, codesOf(want.Result))
		}
		if steps == 9 && s.after(byTarget, "option objective max").verdict() != "FAILS" {
			t.Error("another objective hides the DC")
		}
	}
}

func TestAPartsOptionsReturnWithIt(t *testing.T) {
	s := newTestServer(app.Request{})
	mask := s.after(reply{}, "file - "+exampleFile("prototype.csv"), "file - "+exampleFile("panel-driver.csv"), "option package lqfp")
	prototype := s.after(mask, "option part buf20800", "option refh 14", "option refl 0.5", "file - "+exampleFile("ramp-1.csv"))
	for route, back := range map[string]reply{
		"by the field":  s.after(prototype, "option part add8708"),
		"by a file":     s.after(s.reopened(t, prototype), "option part add8708"),
		"through Bench": s.after(prototype, "bench next", "file - "+exampleFile("ramp-2.csv"), "bench mask"),
	} {
		if got := back.work().result.Thermal.Chosen().Name; got != "lqfp" {
			t.Errorf("%s: the package is %s", route, got)
		}
		for _, r := range []reply{back, s.reopened(t, back)} {
			if chip := s.after(r, "option part buf20800").work().result.Chips[0]; chip.RefHV != 14 || chip.RefLV != 0.5 {
				t.Errorf("%s: the references are %+v", route, chip)
			}
			if other := s.after(r, "option part el5625").work().result.Options; other.RefHV != nil || other.Package != "" {
				t.Errorf("%s: another part has %+v", route, other)
			}
		}
		if got := s.after(back, "option package").work().result.Thermal.Chosen().Name; got == "lqfp" {
			t.Errorf("%s: the package cannot be cleared", route)
		}
	}
}

func TestThePickIsSolvedAsCompareSolvedIt(t *testing.T) {
	lot := startingFiles()[3].data
	compared := must(atTerminal("compare", lot)).Comparison.Parts
	want := compared[slices.IndexFunc(compared, func(r *design.Result) bool { return r.Part == "buf20800" })]
	if got := inPage(lot, "pick - buf20800").result; got.Fingerprint != want.Fingerprint {
		t.Errorf("%s, but compare has %s", got.Fingerprint, want.Fingerprint)
	}
}

func TestAnExampleSaysThatItReplacesWork(t *testing.T) {
	s := newTestServer(app.Request{})
	const notice = "has replaced your work"
	example := s.after(reply{}, "example - panel")
	if strings.Contains(example.HTML+s.after(example, "example - curve").HTML, notice) {
		t.Error("an example as it came is taken for work")
	}
	for _, own := range []string{"cell 1,1 8.7", "option ambient 60", "paste - A,9\nB,1"} {
		s.after(example, own, "example - curve").says(t, notice)
	}
}
