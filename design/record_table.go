package design

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/part"
)

// MaxVolts is the highest voltage that a target, a supply or a reference may have.
const MaxVolts = option.MaxVolts

const maxLabel = 256

// A Target is the voltage wanted on one channel.
type Target struct {
	Label       string   `json:"label"`
	Volts       float64  `json:"target_v"`
	CurrentMA   *float64 `json:"current_ma"`   // positive is sourcing; nil if unknown
	ToleranceMV *float64 `json:"tolerance_mv"` // nil if there is none
	Line        int      `json:"-"`            // in the file, for messages; 0 if there is none
}

// A Table is one panel's targets.
type Table struct {
	Name    string   // for messages; usually the file's
	Targets []Target // in the order of the channels, rising or falling
	SupplyV *float64 // used unless Options gives one
	VCOMV   *float64 // likewise
	VCOM2V  *float64 // of a second VCOM output, if that differs
	// LowestSupplyV is the Min that stands beside SupplyV. It changes no setting, but gives a warning.
	LowestSupplyV *float64
	// What the reader of the file has to say. Warnings become findings.
	Notes, Warnings []string
}

// forPart is for a table that was not made for the part. One VCOM output cannot give two voltages.
func (t Table) forPart(p *part.Part) Table {
	hasOneVCOM := p != nil && p.VCOM != nil && len(p.VCOM.Pins) == 1
	if t.VCOM2V != nil && hasOneVCOM {
		t.Warnings = append(slices.Clip(t.Warnings), fmt.Sprintf("The %s has one VCOM output, so VCOM2 = %s is left out. Give it a source of its own.", title(p), show.Volts(*t.VCOM2V)))
		t.VCOM2V = nil
	}
	return t
}

func cloneTargets(targets []Target) []Target {
	targets = slices.Clone(targets)
	for i, t := range targets {
		targets[i].CurrentMA, targets[i].ToleranceMV = num.Copy(t.CurrentMA), num.Copy(t.ToleranceMV)
	}
	return targets
}

// checkCurrent returns what is wrong with a channel's load, or "".
func checkCurrent(ma *float64) string {
	if ma != nil && !(math.Abs(*ma) <= 1e4) {
		return fmt.Sprintf("has a current of %s mA; allowed: -10000 to 10000 mA", show.Number(*ma))
	}
	return ""
}

// where returns the prefix of a message about a line of an input.
func where(name string, line int) string {
	switch {
	case name == "":
		return ""
	case line == 0:
		return name + ": "
	}
	return fmt.Sprintf("%s:%d: ", name, line)
}

func (t Target) String() string {
	if t.Line == 0 {
		return fmt.Sprintf("%s = %s V", t.Label, show.Number(t.Volts))
	}
	return fmt.Sprintf("%s = %s V (line %d)", t.Label, show.Number(t.Volts), t.Line)
}

func (t Table) validate() error {
	if len(t.Targets) < 2 {
		return fmt.Errorf("%s%s; allowed: 2 or more", where(t.Name, 0), show.Count(len(t.Targets), "target"))
	}
	seen := make(map[string]Target, len(t.Targets))
	for _, target := range t.Targets {
		fault := checkCurrent(target.CurrentMA)
		first, repeated := seen[strings.ToUpper(target.Label)]
		switch mv := target.ToleranceMV; {
		case target.Label == "":
			fault = "has no label; allowed: any text"
		case utf8.RuneCountInString(target.Label) > maxLabel:
			fault = fmt.Sprintf("has too long a label; allowed: %d characters", maxLabel)
		case repeated:
			fault = fmt.Sprintf("is repeated, first as %s; allowed: each channel once", first)
		case !(target.Volts >= 0 && target.Volts <= MaxVolts):
			fault = fmt.Sprintf("is %s V; allowed: 0 to %d V", show.Number(target.Volts), MaxVolts)
		case mv != nil && !(*mv >= 0.001 && *mv <= MaxVolts*1e3):
			fault = fmt.Sprintf("has a tolerance of %s mV; allowed: 0.001 to %d mV", show.Number(*mv), MaxVolts*1000)
		}
		if fault != "" {
			return fmt.Errorf("%schannel %s %s", where(t.Name, target.Line), show.Quote(target.Label), fault)
		}
		seen[strings.ToUpper(target.Label)] = target
	}
	_, err := t.rises()
	return err
}

// rises reports whether the targets rise, and refuses a table that goes both ways.
func (t Table) rises() (bool, error) {
	ups, downs := num.Steps(len(t.Targets), func(i int) float64 { return t.Targets[i].Volts - t.Targets[i-1].Volts })
	if ups == nil || downs == nil {
		return ups != nil, nil
	}
	odd, trend, turn := ups, "falls", "rises"
	if len(ups) > len(downs) {
		odd, trend, turn = downs, "rises", "falls"
	}
	var places []string
	for _, i := range odd {
		places = append(places, fmt.Sprintf("from %s to %s", t.Targets[i-1], t.Targets[i]))
	}
	return false, fmt.Errorf("%sthe table is not monotonic: it %s by channel, but %s %s; allowed: all rising or all falling",
		where(t.Name, t.Targets[odd[0]].Line), trend, turn, show.List(places, 3))
}
