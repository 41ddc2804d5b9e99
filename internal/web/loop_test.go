package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"golang.org/x/net/websocket"
	"periph.io/x/conn/v3/i2c"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/internal/meter"
	"github.com/tapgen/tapgen/internal/meter/metertest"
)

// A simulatedBench is a BUF20800 between 0.5 and 14 V, a panel on its outputs, and a meter on the panel.
type simulatedBench struct {
	*chiptest.Board
	meter *metertest.Bench

	sync.Mutex
	setup  metertest.Setup
	writes [][]float64
	// spoil may change the setup for each design that is written, counted from 1.
	spoil func(write int, s *metertest.Setup)
}

func newSimulatedBench(t *testing.T) *simulatedBench {
	setup := metertest.Setup{Panel: metertest.Prototype(), NoisePct: 0.1}
	board := &chiptest.Board{T: t, Part: "buf20800", Addresses: []uint16{0x74}}
	bench := &simulatedBench{Board: board, meter: metertest.New(t, setup), setup: setup}
	bench.meter.Program = meterProgram(t)
	return bench
}

type closingBus struct {
	i2c.BusCloser
	closed func()
}

func (c closingBus) Close() error {
	c.closed()
	return c.BusCloser.Close()
}

// I2C gives the panel the chip's outputs whenever the bus is closed.
func (b *simulatedBench) I2C(path string) (i2c.BusCloser, error) {
	bus, err := b.Board.I2C(path)
	return closingBus{bus, func() {
		b.Lock()
		defer b.Unlock()
		s := b.setup
		s.Panel.OutputsV = nil
		for register := range 18 {
			s.Panel.OutputsV = append(s.Panel.OutputsV, 0.5+13.5*float64(b.Code(0, register))/1024)
		}
		b.writes = append(b.writes, s.Panel.OutputsV)
		if b.spoil != nil {
			b.spoil(len(b.writes), &s)
		}
		b.meter.Set(s)
	}}, err
}

func (b *simulatedBench) written() [][]float64 {
	b.Lock()
	defer b.Unlock()
	return slices.Clone(b.writes)
}

func (b *simulatedBench) onChip() []float64 { return b.written()[len(b.written())-1] }

// request starts from the wrong prototype, with the flags that are named: bus, meter, or both.
func (b *simulatedBench) request(flags ...string) app.Request {
	q := app.Request{Inputs: []string{"examples/prototype.csv"}, Ports: b}
	must(0, errors.Join(q.Set("driver", "examples/panel-driver.csv"), q.Set("part", "buf20800"),
		q.Set("vdd", "15"), q.Set("refl", "0.5"), q.Set("refh", "14"), q.Set("normally", "black")))
	for _, name := range flags {
		must(0, q.Set(name, map[string]string{"bus": "/dev/i2c-1", "meter": b.meter.Command()}[name]))
	}
	if slices.Contains(flags, "meter") {
		must(0, q.Set("settle", "0"))
	}
	return q
}

// trueDeltaL is the simulated panel's worst lightness error against gamma 2.2, over all levels.
func trueDeltaL(outputsV []float64) (worst float64) {
	p := metertest.Prototype()
	p.OutputsV = outputsV
	black, white := p.Luminance(0), p.Luminance(255)
	lightness := func(luminance float64) float64 {
		if luminance/white > 0.008856 {
			return 116*math.Cbrt(luminance/white) - 16
		}
		return 903.3 * luminance / white
	}
	for grey := 0.0; grey <= 255; grey++ {
		target := black + (white-black)*math.Pow(grey/255, 2.2)
		worst = max(worst, math.Abs(lightness(p.Luminance(grey))-lightness(target)))
	}
	return worst
}

// A runner is a page, as far as a run goes.
type runner struct {
	t       *testing.T
	address string
}

func (r runner) start(actions ...string) *session {
	var p post
	for _, text := range actions {
		words := strings.SplitN(text, " ", 3)
		p.Actions = append(p.Actions, action{Do: words[0], Key: words[1], Value: words[2]})
	}
	answer := must(http.Post(r.address+"view", "", bytes.NewReader(must(json.Marshal(p)))))
	defer answer.Body.Close()
	var first reply
	must(0, json.NewDecoder(answer.Body).Decode(&first))
	return first.Session
}

func (r runner) dial(route string, p post) *websocket.Conn {
	origin := "http://" + strings.Split(r.address, "/")[2]
	conn := must(websocket.Dial(strings.Replace(r.address, "http", "ws", 1)+route, "", origin))
	must(0, websocket.JSON.Send(conn, p))
	return conn
}

// run answers each reply as the page does, or with Stop if stops says so.
func (r runner) run(p post, stops func(*session) bool) reply {
	conn := r.dial("run", p)
	defer conn.Close()
	for {
		var answer struct {
			runReply
			refusal
		}
		must(0, websocket.JSON.Receive(conn, &answer))
		if answer.Refusal != "" {
			return reply{HTML: answer.Refusal}
		} else if answer.Ended {
			return answer.reply
		}
		must(0, websocket.JSON.Send(conn, signal{Stop: stops != nil && stops(answer.Session)}))
	}
}

func (r reply) says(t *testing.T, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if _, body, _ := strings.Cut(r.HTML, "</aside>"); !strings.Contains(r.HTML, want) {
			t.Fatalf("the page lacks %q: %.6000s", want, body+r.HTML)
		}
	}
}

// patchesOfPrototype are 33 even levels, four more at pins, and three checks for drift.
const patchesOfPrototype = 36

func readIn(s *session) int { return len(s.Taken.readings().Readings) }

func TestARunLeavesTheBestMeasuredDesign(t *testing.T) {
	const ramp = patchesOfPrototype
	inRoundTwo := func(s *session) bool { return s.file("design").Name == "round-1.json" && readIn(s) == 5 }
	cases := map[string]struct {
		actions  []string
		spoil    func(write int, s *metertest.Setup)
		stops    func(*session) bool
		says     string
		readings int // of the last ramp
	}{
		"stop":  {stops: inRoundTwo, says: "You stopped the run", readings: 5},
		"limit": {actions: []string{"bench rounds 1"}, says: "limit of 1 round was reached", readings: ramp},
		"failure": {spoil: func(_ int, s *metertest.Setup) { s.FailsAt = ramp + 4 },
			says: "the meter is unplugged", readings: 3},
		"with spec": {actions: []string{"option spec-dl 2"}, stops: inRoundTwo, says: "You stopped", readings: 5},
		"worse": {actions: []string{"bench rounds 2"}, readings: ramp, spoil: func(write int, s *metertest.Setup) {
			if write == 2 { // every pin between black and white is far too bright
				s.Panel.OutputsV = metertest.Prototype().OutputsV
				for pin := 1; pin < 8; pin++ {
					s.Panel.OutputsV[pin] += 0.1
				}
			}
		}},
	}
	for _, name := range testtool.Sample(slices.Sorted(maps.Keys(cases)), 5, 3) {
		c := cases[name]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bench := newSimulatedBench(t)
			bench.spoil = c.spoil
			page := runner{t, serving(t, bench.request("bus", "meter"))}
			r := page.run(post{Session: page.start(c.actions...), Loop: true}, c.stops)
			r.says(t, c.says, "The chip has round 1, the best")
			if first := bench.written()[0]; !sameVolts(bench.onChip(), first) || !sameVolts(r.work().onPanel(), first) {
				t.Errorf("the chip has %v and the page %v; round 1 had %v", bench.onChip(), r.work().onPanel(), first)
			}
			if readIn(r.Session) != c.readings || len(r.work().rounds(tuning{})) == 0 {
				t.Errorf("there are %d readings, and the rounds %v", readIn(r.Session), r.work().rounds(tuning{}))
			}
		})
	}
}

func TestARunEndsWithItsPageWhileTheMeterHangs(t *testing.T) {
	t.Parallel()
	bench := newSimulatedBench(t)
	bench.setup.HangsAt = patchesOfPrototype + 2
	page := runner{t, serving(t, bench.request("bus", "meter"))}
	start := page.start()
	conn := page.dial("run", post{Session: start, Loop: true})
	for range bench.setup.HangsAt {
		must(0, errors.Join(websocket.JSON.Receive(conn, new(json.RawMessage)), websocket.JSON.Send(conn, signal{})))
	}
	page.run(post{Session: start}, nil).says(t, "in use by another tab")
	waitFor(t, func() bool { return len(bench.meter.Levels()) == bench.setup.HangsAt })
	conn.Close()
	waitFor(t, func() bool { return len(bench.written()) == 3 })
	if !sameVolts(bench.onChip(), bench.written()[0]) {
		t.Errorf("the chip has had %v", bench.written())
	}
}

func TestARunAsksTheGuardsQuestion(t *testing.T) {
	t.Parallel()
	board := &chiptest.Board{T: t, Part: "el5326", Addresses: []uint16{0x74, 0x75}, Standard: true}
	q := newSimulatedBench(t).request("bus", "meter")
	q.Ports = board
	must(0, q.Set("part", "el5326"))
	page := runner{t, serving(t, q)}
	atOnce := func(*session) bool { return true }
	r := page.run(post{Session: page.start(), Loop: true}, atOnce)
	if r.says(t, "Not sent yet", "The chip is the EL5326"); board.Opened != 0 {
		t.Fatal("it was sent")
	}
	r = page.run(post{Session: r.Session, Loop: true, Confirmed: true}, atOnce)
	if r.says(t, "keeps the design that was being measured"); board.Opened != 1 {
		t.Errorf("the bus was opened %d times", board.Opened)
	}
}

func TestARunRefusesWhatCannotWork(t *testing.T) {
	t.Parallel()
	bench := newSimulatedBench(t)
	page := runner{t, serving(t, bench.request("bus", "meter"))}
	for want, actions := range map[string][]string{
		"breaks a limit": {"option ambient 150"}, "allowed: 1 to 20": {"bench rounds 0"},
		"for the chip that is on the bus": {"option part el5625"}, "source driver": {"remove 1 -"},
	} {
		page.run(post{Session: page.start(actions...), Loop: true}, nil).says(t, want)
	}
	page.run(post{Session: page.start()}, nil).says(t, "write its codes first")
	if len(bench.written())+len(bench.meter.Levels()) > 0 {
		t.Error("the chip or the meter was used")
	}
}

func TestOnlyTheFlagGivesThePageAMeter(t *testing.T) {
	t.Parallel()
	bench := newSimulatedBench(t)
	page := runner{t, serving(t, bench.request("bus"))}
	s := newTestServer(bench.request("bus"))
	config := fmt.Sprintf("file - c.toml:meter = %q", bench.meter.Command())
	r := s.after(reply{}, config, "option meter "+bench.meter.Command(), "view - bench")
	if strings.Contains(r.HTML, `data-do="run"`) {
		t.Error("there is a button for the meter")
	}
	r.Session.Options["meter"] = bench.meter.Command()
	if page.run(post{Session: r.Session, Loop: true}, nil).says(t, "there is no meter"); len(bench.meter.Levels()) > 0 {
		t.Error("the program was started")
	}
}

func TestAMeterWithoutABusFillsInTheReadings(t *testing.T) {
	t.Parallel()
	bench := newSimulatedBench(t)
	page := runner{t, serving(t, bench.request("meter"))}
	r := page.run(post{Session: page.start("option levels 100")}, nil)
	r.says(t, "Round 1: another round will lower the error")
	if levels := bench.meter.Levels(); levels[0] != "100" || len(levels) < 36 || bench.Opened > 0 {
		t.Errorf("the meter read %v", levels)
	}
}

// atBench does one thing in the view Bench.
func (s *server) atBench(was reply, key, value string) (r reply) {
	w := s.send("view", post{Session: was.Session, Actions: []action{{Do: "bench", Key: key, Value: value}}})
	must(0, json.Unmarshal(w.Body.Bytes(), &r))
	return r
}

func (s *server) typed(was reply, light float64) reply {
	return s.atBench(was, fmt.Sprint("reading ", was.Session.Taken.next()), strconv.FormatFloat(light, 'g', 5, 64))
}

func TestReadingsStayWithTheirVoltages(t *testing.T) {
	s := newTestServer(newSimulatedBench(t).request())
	r := s.typed(s.after(reply{}, "view - bench", "bench begin"), 390)
	for want, refused := range map[string]reply{
		"typed before the next patch": s.atBench(r, "reading 0", "380"),
		"The reading":                 s.atBench(r, "reading 1", "3B0"),
		"allowed: 0 to 1e9":           s.typed(r, -1),
		"design has changed":          s.typed(s.after(r, "nudge OUT3 790"), 380),
		"since the first":             s.typed(s.after(r, "option levels 1023"), 380),
	} {
		if refused.says(t, want); readIn(refused.Session) != 1 {
			t.Errorf("%s: it was taken", want)
		}
	}
	edited := s.after(r, "cell 2,1 10.9")
	edited.says(t, "Round 1 is interrupted")
	if back := s.typed(s.atBench(edited, "resume", ""), 380); readIn(back.Session) != 2 {
		t.Errorf("the ramp does not go on: %+v", back.Session.Taken)
	}

	withBus := newTestServer(newSimulatedBench(t).request("bus"))
	withBus.typed(r, 380).says(t, "write its codes first", "Write the codes to the chip")
}

func TestStraysAreCaughtAndGoodReadingsAreNot(t *testing.T) {
	prototype := metertest.Prototype()
	order := meter.EightBits.Order(prototype.Greys)
	tuned := func(level float64) float64 { return 0.3 + 300*math.Pow(level/255, 2.2) }
	for _, luminance := range []func(float64) float64{prototype.Luminance, tuned} {
		r := takenRamp{Scale: meter.EightBits, Levels: order, Light: make([]*float64, len(order))}
		for place, level := range order {
			light, slips := luminance(level), []float64{10, 0.1}
			if level >= 96 && place > 2 {
				slips = append(slips, 1.25, 0.75)
			}
			for _, by := range slips {
				if place > 0 && r.doubt(light*by) == "" {
					t.Errorf("level %g: %g times the luminance is not caught", level, by)
				}
			}
			if must(0, r.offer(light)); r.Doubted != nil {
				t.Fatalf("level %g: %s", level, r.doubt(light))
			}
		}
	}
	r := takenRamp{Scale: meter.EightBits, Light: make([]*float64, 34)}
	must(0, errors.Join(r.offer(300), r.offer(30), r.offer(30.1)))
	if r.next() != 2 || *r.Light[1] != 30.1 {
		t.Error("a reading that is repeated is not taken")
	}
}

func TestAStrayIsBlamedOnItsOwnPatch(t *testing.T) {
	r := takenRamp{Scale: meter.EightBits, Light: make([]*float64, len(meter.EightBits.PlainOrder(nil)))}
	must(0, errors.Join(r.offer(398.76), r.offer(373.85), r.offer(347.1)))
	if r.doubt(346.9) == "" {
		t.Error("the last patch, read twice, is taken")
	}
	r.Light[0] = nil
	if r.doubt(358.49) == "" || r.doubt(398.5) != "" {
		t.Error("a white that is taken again is not compared with the level below")
	}
}

func TestARampThatMissedThePatchesCanBeDiscarded(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "example - tune", "view - bench", "bench next", "bench begin")
	for r.Session.Taken.underWay() {
		r = s.typed(r, 200)
	}
	r.says(t, "Round 2: the ramp cannot be used", "did not see the patches", "Discard the ramp", "10.76")
	s.after(r, "forget-ramp").says(t, "Round 2: load these codes")
}

func TestBenchListsVCOMWithTheCodes(t *testing.T) {
	r := newTestServer(app.Request{}).after(reply{}, "example - tune", "option vcom 6.9", "forget-ramp", "view - bench")
	r.says(t, "<span>VCOM <small>")
}

func TestExportSaysWhatTheDesignLeavesOut(t *testing.T) {
	s := newTestServer(app.Request{})
	r := s.after(reply{}, "example - tune", "bench next")
	s.after(r, "file - "+exampleFile("flicker-mid.csv"), "view - take").says(t, "sweep is not in this design yet")
	s.after(s.typed(s.after(r, "bench begin"), 390), "view - take").says(t, "only readings.csv has its readings")
}

func TestALimitThatIsMissedStandsBesideTheVerdict(t *testing.T) {
	s := newTestServer(app.Request{})
	mask := s.after(reply{}, "example - curve", "option spec-dl 0.2")
	if missed := mask.work().verdict().Missed; !strings.Contains(missed, "Even a perfect chip") {
		t.Errorf("the banner adds %q", missed)
	}
	round := s.after(reply{}, "example - tune", "option spec-dl 0.6", "view - bench")
	if round.says(t, "<strong>FAILS", `class="finding error"`); strings.Contains(round.HTML, "[life-cycle]") {
		t.Error("the page shows the code of a finding")
	}
}
