package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/project"
)

// doubtful has two columns that could be the voltage, and a line that is no target.
const doubtful = "Name\tVoltage\tVoltage\nV1\t9.0\t9.1\nV2\t7.0\t7.13\nV2b\tto do\t?\nV3\t5.0\t5.2\nV4\t0.5\t0.7\n"

func exampleText(name string) string { return string(must(os.ReadFile("examples/" + name + ".csv"))) }

// spoilt takes a table's header away, and adds a first column of numbers and a second line with a slip.
func spoilt(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		last := strings.TrimSpace(line[strings.LastIndex(line, ",")+1:])
		if _, err := strconv.ParseFloat(last, 64); err == nil {
			lines = append(lines, "7,"+line)
		}
	}
	return strings.Join(slices.Insert(lines, 1, "7,V9,2..3\n"), "")
}

func TestChoicesMendEachKindOfFile(t *testing.T) {
	s := newTestServer(app.Request{})
	const codes, targets = "name,code\nOUT1,60\nOUT2,40\nOUT3,20\n", "name,voltage\nV1,1.73\nV2,1.15\nV3,0.58\n"
	withCodes := []string{"option part buf16821", "option vdd 15", "paste - channel,code\nOUT1,118\nOUT2,79\nOUT3,40"}
	for _, c := range []struct {
		role, columns, text string
		start               []string
	}{
		{"design", "channel,voltage", targets, nil},
		{"design", "channel,code", codes, withCodes[:2]},
		{"targets", "channel,voltage", targets, withCodes},
		{"vt", "voltage,transmittance", exampleText("panel-vt"), []string{"example - curve"}},
		{"driver", "pin,grey", "pin,grey\nV0,0\nV1,64\nV2,128\nV3,192\nV4,255\n",
			[]string{"example - curve", "option drivers"}},
		{"measured", "level,luminance", exampleText("ramp-1"), []string{"example - tune"}},
	} {
		with := func(text string, actions ...string) reply {
			r := s.after(reply{}, slices.Concat(c.start, []string{"view - start"})...)
			r.Session.add(project.Loaded{Role: project.Role(c.role), Name: "same.csv", Data: []byte(text)}, func(error) {})
			return s.after(r, actions...)
		}
		first, second, _ := strings.Cut(c.columns, ",")
		clean, refused := with(c.text), with(spoilt(c.text))
		controls := []string{`id="skip-` + c.role + `-2"`, `id="column-` + c.role + `-3"`, `value="` + second}
		for _, control := range controls {
			if refused.verdict() != "NO VERDICT" || !strings.Contains(refused.HTML, control) {
				t.Errorf("%s: %s, and %s is wanted", c.role, refused.verdict(), control)
			}
		}
		mended := s.after(refused, "skip "+c.role+":2 true", "column "+c.role+":1 -",
			"column "+c.role+":2 "+first, "column "+c.role+":3 "+second)
		want := clean.work()
		if err := cmp.Or(want.err, mended.work().err); err != nil {
			t.Fatalf("%s: %v", c.role, err)
		}
		for name, r := range map[string]reply{"mended": mended, "saved": s.reopened(t, mended)} {
			got := r.work()
			if !reflect.DeepEqual(figuresOf(got), figuresOf(want)) {
				t.Errorf("%s, %s: got %v, want %v", c.role, name, figuresOf(got), figuresOf(want))
			}
		}
		if saved, _ := s.file(mended, savedName); !strings.Contains(saved, "Lines skipped by the user's choice: 2.") {
			t.Errorf("%s: the design does not tell of the choice", c.role)
		}
		if undone := s.after(mended, "skip "+c.role+":2"); undone.verdict() != "NO VERDICT" {
			t.Errorf("%s: the line is still skipped", c.role)
		}
	}
}

// figuresOf returns those that each of the files bears on.
func figuresOf(w *work) (figures []float64) {
	for _, c := range w.result.UsedOutputs() {
		figures = append(figures, c.OutputV)
		if c.TargetV != nil {
			figures = append(figures, *c.TargetV)
		}
	}
	if m := w.result.Measured; m != nil {
		figures = append(figures, m.MaxDeltaL)
	}
	return figures
}

func TestChoicesLastAsLongAsTheirLinesAndColumns(t *testing.T) {
	s := newTestServer(app.Request{})
	chosen := s.after(reply{}, "paste - "+doubtful, "column design:3 voltage", "skip design:4 true")
	for _, c := range []struct {
		actions []string
		firstV  float64 // 0 if the table is refused
	}{
		{nil, 9.1},
		{[]string{"column design:2 voltage"}, 9},
		{[]string{"column design:2 voltage", "column design:2"}, 9.1},
		{[]string{"type - " + strings.Replace(doubtful, "9.1", "9.2", 1)}, 9.2},
		{[]string{"type - Title\n" + doubtful}, 0},
		{[]string{"paste - " + doubtful}, 0},
		{[]string{"option columns voltage=2"}, 9.1},
		{[]string{"option columns voltage=2", "column design:3", "column design:1 channel"}, 9},
		{[]string{"cell 0,1 9.3", "column design:2 voltage"}, 9},
	} {
		got := 0.0
		if w := s.after(chosen, c.actions...).work(); w.err == nil {
			got = w.project.Targets[0].Targets[0].Volts
		}
		if got != c.firstV {
			t.Errorf("%q: V1 is %v, want %v", c.actions, got, c.firstV)
		}
	}
	workbook := string(must(os.ReadFile("../../testdata/slips/targets-true.xlsx")))
	for _, actions := range [][]string{
		{"example - curve", "skip vt:5 true", "paste - " + doubtful},
		{"example - curve", "skip vt:5 true", "remove 0"},
		{"file - a.xlsx:" + workbook, "skip design:11 true", "option sheet b"},
	} {
		if r := s.after(reply{}, actions...); len(r.Session.Choices) > 0 || r.verdict() == "NOT TAKEN" {
			t.Errorf("%.40q: %s, with %v", actions, r.verdict(), r.Session.Choices)
		}
	}
}

func TestARampAloneIsGradedAsChosen(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "paste - "+exampleText("ramp-1")+"300,oops\n")
	if _, ok := s.file(r, "grade.pdf"); ok {
		t.Fatal("the ramp is not refused")
	}
	r = s.after(r, "skip measured:36 true", "view - take")
	if pdf, ok := s.file(r, "grade.pdf"); !ok || strings.Contains(r.HTML, "tapgen grade") {
		t.Errorf("it must be graded, and with no command that reads the file otherwise: %.200s", pdf)
	}
}

func TestTheSavedRampTellsOfItsSkippedLines(t *testing.T) {
	s := newTestServer(app.Request{})
	w := s.reopened(t, s.after(reply{}, "example - tune", "skip measured:9 true")).work()
	notes := must(w.run(w.grade(), nil)).Graded.InputNotes
	if !slices.Contains(notes, "Lines skipped by the user's choice: 9.") {
		t.Error(notes)
	}
}

func TestStoredSessionsAreCheckedForTheirChoices(t *testing.T) {
	const before = `{"View":"start","Files":[{"Role":"design","Name":"t","Data":"VjEsOQpWMiwxCg=="}]`
	s := newTestServer(app.Request{})
	for more, want := range map[string]int{
		`}`:                                   http.StatusOK, // as releases without choices stored it
		`,"Choices":{"design":{"Skip":[9]}}}`: http.StatusOK,
		`,"Choices":{"vt":{"Skip":[9]}}}`:     http.StatusBadRequest,
		`,"Choices":{"design":{"Columns":[{"Place":-1,"Role":"pin"}]}}}`: http.StatusBadRequest,
	} {
		var stored session
		must(0, json.Unmarshal([]byte(before+more), &stored))
		if w := s.send("view", post{Session: &stored}); w.Code != want {
			t.Errorf("%s: status %d: %.200s", more, w.Code, w.Body)
		}
	}
}

func TestBrowserMendsARefusedPaste(t *testing.T) {
	b := open(t, app.Request{})
	focusIsOn := func(id string) {
		t.Helper()
		if got := b.get("document.activeElement.id"); got != id {
			t.Fatalf("the focus is on %q, not %q", got, id)
		}
	}
	b.paste(doubtful)
	b.shows("verdict", "NO VERDICT")
	b.picture("choices-refused")
	b.do(chromedp.Focus(chromedp.CSS("#column-design-3")), chromedp.KeyEvent(kb.ArrowDown+kb.ArrowDown))
	b.shows("column-design-3", "voltage")
	b.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(strings.Repeat(kb.ArrowDown, 3)), chromedp.KeyEvent(" "))
	focusIsOn("skip-design-4")
	b.shows("verdict", "HOLDS")
	b.picture("choices-made")

	b.do(chromedp.Reload())
	b.shows("verdict", "HOLDS")
	b.do(chromedp.Click(chromedp.CSS(`[aria-label="Take back: Line 4: skip"]`)))
	b.shows("verdict", "NO VERDICT")
	focusIsOn("ledger-design-name")
	b.click("undo")
	b.click("next")
	b.shows("cell-1-1", "7.13")

	b.paste("Name\tV1\tV2\tV3\nOld\t9.0\t5.0\t0.5\nNew\t9.1\t5.2\t0.7\n")
	b.do(chromedp.Focus(chromedp.CSS("#column-design-3")), chromedp.KeyEvent("v"))
	b.shows("ledger-design", "Column 3 New")
	b.picture("choices-across")
	b.click("next")
	b.shows("cell-1-1", "5.2")
}
