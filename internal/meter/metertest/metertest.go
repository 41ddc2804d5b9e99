// Package metertest is a simulated panel, and a meter program that reads it. The program is the test
// binary itself.
package metertest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sort"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A Panel is a normally black cell behind an 8-bit source driver with equal steps between its pins.
type Panel struct {
	Greys    []int     // of the driver's pins, from black to white
	OutputsV []float64 // from the highest down, two for each pin
}

// Prototype has the driver of examples/panel-driver.csv, and the voltages of examples/prototype.csv.
func Prototype() Panel {
	return Panel{
		Greys: []int{0, 15, 31, 63, 127, 191, 223, 247, 255},
		OutputsV: []float64{
			12.20, 11.48, 10.79, 10.35, 9.77, 9.19, 8.75, 8.36, 7.60,
			6.40, 5.64, 5.25, 4.81, 4.23, 3.65, 3.21, 2.52, 1.80,
		},
	}
}

// Luminance returns that of a grey level from 0 to 255, in cd/m².
func (p Panel) Luminance(grey float64) float64 {
	pins := len(p.Greys)
	cellV := func(pin int) float64 { return (p.OutputsV[pins-1-pin] - p.OutputsV[pins+pin]) / 2 }
	upper := max(sort.SearchInts(p.Greys, int(math.Ceil(grey))), 1)
	share := (grey - float64(p.Greys[upper-1])) / float64(p.Greys[upper]-p.Greys[upper-1])
	volts := cellV(upper-1) + share*(cellV(upper)-cellV(upper-1))
	return 0.4 + 400*math.Pow(1+math.Exp(-1.9*(volts-2.6)), -1.8)
}

// A Setup says what the program sees, and how it behaves.
type Setup struct {
	Panel    Panel
	Top      float64 // the level of the panel's white; 0 means 255
	NoisePct float64 // the deviation of a reading; the same run gives the same readings
	DriftPct float64 // how much brighter the backlight gets with each reading
	// GreyDriftPct is how much brighter level 128 gets with each reading, while black and white stay.
	GreyDriftPct float64
	// StoredBlack is the luminance that the meter took as black. Anything darker reads 0.
	StoredBlack float64
	Spotread    bool // print spotread's lines, and not a bare number
	// The number of the run, from 1, that fails, that prints no reading, and that never ends.
	FailsAt, SilentAt, HangsAt int
	// The number of the run that asks for a calibration, and that misreads. Both then wait, as spotread may.
	ExpiresAt, MisreadsAt int
}

// A Bench is a meter program whose setup a test can change between readings.
type Bench struct {
	// Program, if set, is a build of the folder program. It takes the test binary's place.
	Program string

	t      testing.TB
	folder string
}

const programFlag = "-metertest-folder"

// New returns a bench in a temporary folder.
func New(t testing.TB, s Setup) *Bench {
	b := &Bench{t: t, folder: t.TempDir()}
	b.Set(s)
	return b
}

// Set replaces the setup, as when a simulated chip has new outputs. Any goroutine may call it.
func (b *Bench) Set(s Setup) {
	data, err := json.Marshal(s)
	next := filepath.Join(b.folder, "next.json")
	if err == nil {
		err = os.WriteFile(next, data, 0o666)
	}
	if err == nil {
		err = os.Rename(next, filepath.Join(b.folder, "setup.json"))
	}
	if err != nil {
		b.t.Error(err)
	}
}

// Command returns the value for the option meter.
func (b *Bench) Command() string {
	self, err := os.Executable()
	if err != nil {
		b.t.Fatal(err)
	}
	return fmt.Sprintf(`"%s" %s "%s"`, cmp.Or(b.Program, self), programFlag, b.folder)
}

// Levels returns the level of each run so far.
func (b *Bench) Levels() []string { return levelsIn(b.folder) }

func levelsIn(folder string) []string {
	log, _ := os.ReadFile(filepath.Join(folder, "levels.txt")) // there is none before the first run
	return strings.Fields(string(log))
}

// init acts as the meter program and exits, if this process was started as one. In TestMain that would
// come after every other package's init, which takes longer than a reading.
func init() {
	if len(os.Args) != 3 || os.Args[1] != programFlag {
		return
	}
	if err := measure(os.Args[2], os.Getenv("TAPGEN_LEVEL")); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func measure(folder, levelText string) error {
	s := Setup{}
	data, err := os.ReadFile(filepath.Join(folder, "setup.json"))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	}
	grey, err := strconv.ParseFloat(levelText, 64)
	if err != nil {
		return err
	}
	if s.Top != 0 {
		grey = grey / s.Top * 255
	}
	levels := append(levelsIn(folder), levelText)
	log := []byte(strings.Join(levels, "\n"))
	if err := os.WriteFile(filepath.Join(folder, "levels.txt"), log, 0o666); err != nil {
		return err
	}
	run, share := len(levels), grey/255
	warming := 1 + float64(run-1)*s.GreyDriftPct/100*4*share*(1-share)
	return s.print(run, max(s.Panel.Luminance(grey)*warming-s.StoredBlack, 0))
}

func (s Setup) print(run int, luminance float64) error {
	noise := rand.New(rand.NewPCG(1, uint64(run))).NormFloat64() * s.NoisePct / 100
	luminance *= (1 + noise) * (1 + float64(run-1)*s.DriftPct/100)
	switch {
	case run == s.FailsAt:
		return fmt.Errorf("the meter is unplugged")
	case run == s.SilentAt:
		fmt.Println("Calibration complete")
	case run == s.HangsAt:
		time.Sleep(10 * time.Minute)
	case run == s.ExpiresAt:
		fmt.Print("\nSpot read needs a calibration before continuing\n")
		time.Sleep(10 * time.Minute)
	case run == s.MisreadsAt:
		fmt.Print("\nSpot read failed due to the sensor being in the wrong position\n",
			"Hit ESC or Q to exit, any other key to take a reading: ")
		time.Sleep(10 * time.Minute)
	case s.Spotread:
		fmt.Printf("\n Result is XYZ: %f %f %f, Yxy: %[2]f 0.312700 0.329000\n",
			0.95*luminance, luminance, 1.09*luminance)
	default:
		fmt.Printf("%.4f\n", luminance)
	}
	return nil
}
