package design

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/panel"
)

// A History is what earlier steps found out about a design, and its settings alone do not show.
// It counts in the verdict.
type History struct {
	Findings    []KeptFinding
	Measurement *Measurement // nil unless a ramp waits to be learnt by Tune
	Flicker     *Flicker     // nil unless a flicker sweep has been applied
}

// A KeptFinding cannot be worked out again from a saved design, so it is saved with it. It lasts
// until its subject is replaced.
type KeptFinding struct {
	Finding
	About       Subject
	Fingerprint string // with AboutMissingData, that of the settings which had the finding
}

// storedFinding has no key "code", so that a search of the JSON for a code finds each finding once.
type storedFinding struct {
	About       Subject  `json:"about"`
	Severity    Severity `json:"severity"`
	Code        string   `json:"finding"`
	Message     string   `json:"text,omitempty"`
	Fingerprint string   `json:"of,omitempty"`
}

// MarshalJSON writes the keys about, severity, finding, text and of.
func (k KeptFinding) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedFinding{k.About, k.Severity, k.Code, k.Message, k.Fingerprint})
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (k *KeptFinding) UnmarshalJSON(data []byte) error {
	var s storedFinding
	err := json.Unmarshal(data, &s)
	if err == nil && k != nil {
		*k = KeptFinding{Finding{s.Severity, s.Code, s.Message}, s.About, s.Fingerprint}
	}
	return err
}

// A Subject is the part of a design that a KeptFinding is about.
type Subject string

// The subjects. Nothing replaces the design as a whole.
const (
	AboutDesign    Subject = "design"
	AboutTargets   Subject = "targets"
	AboutSettings  Subject = "settings"
	AboutResistors Subject = "resistors"
	AboutPanel     Subject = "panel"
	// AboutMissingData is for an error that rests on data which a file left out. For other settings, it is a warning.
	AboutMissingData Subject = "missing-data"
)

// A Measurement is a grey ramp, the voltages that it was measured at, and what it must meet.
type Measurement struct {
	panel.Round
	Tone panel.Tone `json:"tone"`
	// For DICOM, as in [panel.Panel].
	AmbientLightNits *float64 `json:"ambient_light_nits,omitempty"`
	WhiteNits        *float64 `json:"white_nits,omitempty"`
	Specs            Specs    `json:"specs"`
	ReaderWarnings   []string `json:"warnings,omitempty"`
	// Units, if not nil, are the ramps of a lot, all measured at OutputsV. Ramp is then the first one's.
	Units []UnitRamp `json:"units,omitempty"`
}

// A UnitRamp is the ramp of one unit of a lot.
type UnitRamp struct {
	Unit string `json:"name"`
	panel.Ramp
	ReaderWarnings []string `json:"warnings,omitempty"`
}

// Measured says what a Measurement shows of one design.
type Measured struct {
	Measurement
	MaxDeltaL float64 `json:"max_delta_l"`
	// OfThisDesign means that each output is less than a step from the voltage that was measured.
	OfThisDesign bool `json:"of_this_design"`
}

// Grade judges the ramp. Of a lot it returns the worst unit's: one that misses a limit, if any does,
// and then the one with the largest ΔL*. Its Units are then set.
func (m Measurement) Grade() (*Graded, error) {
	if len(m.Units) == 0 {
		return m.grade(m.Ramp, m.ReaderWarnings)
	}
	return m.gradeLot()
}

func (m Measurement) grade(ramp panel.Ramp, warnings []string) (*Graded, error) {
	ramp.Warnings = warnings
	return Grade(panel.Panel{Tone: m.Tone, AmbientNits: m.AmbientLightNits, WhiteNits: m.WhiteNits}, ramp, m.Specs)
}

func (g *Graded) isWorseThan(other *Graded) bool {
	if g.Holds != other.Holds {
		return other.Holds
	}
	return g.MaxDeltaL > other.MaxDeltaL
}

// Without returns the history of a design whose subjects have been replaced. h may be nil.
func (h *History) Without(subjects ...Subject) *History {
	rest := num.Or(h, History{})
	rest.Findings = slices.DeleteFunc(slices.Clone(rest.Findings), func(k KeptFinding) bool {
		return slices.Contains(subjects, k.About)
	})
	return &rest
}

// keep adds findings that no later step could work out again.
func (r *Result) keep(about Subject, f findings) {
	for _, finding := range f {
		r.keepOne(KeptFinding{Finding: finding, About: about})
	}
}

func (r *Result) keepOne(kept KeptFinding) {
	if !slices.ContainsFunc(r.Kept, func(k KeptFinding) bool { return k.Finding == kept.Finding }) {
		r.Kept = append(r.Kept, kept)
	}
	if !slices.Contains(r.Findings, kept.Finding) {
		r.add(findings{kept.Finding})
	}
}

// inputWarnings turns a reader's warnings into findings.
func inputWarnings(warnings []string) (f findings) {
	for _, w := range warnings {
		f.warn("input", "%s", w)
	}
	return f
}

// recall adds the history to a result's verdict.
func (j *job) recall(r *Result) error {
	h := num.Or(j.History, History{})
	for _, k := range h.Findings {
		if err := k.validate(); err != nil {
			return err
		}
		if k.About == AboutMissingData && !j.checks && k.Fingerprint != r.Fingerprint {
			k.Severity, k.About, k.Fingerprint = Warning, AboutSettings, ""
		}
		k.Finding = k.worded()
		r.keepOne(k)
	}
	if err := judgeFlicker(r, h.Flicker); err != nil {
		return err
	}
	if h.Measurement == nil {
		return nil
	}
	return judgeMeasurement(r, *h.Measurement)
}

// worded gives a message to a finding from a file that keeps only its code.
func (k KeptFinding) worded() Finding {
	if k.Message == "" {
		k.Message = fmt.Sprintf("When this file was written, its design had the finding %s. The file does not contain the data behind that. See the report of that step, or use its JSON result.", k.Code)
	}
	return k.Finding
}

func (k KeptFinding) validate() error {
	subjects := []Subject{AboutDesign, AboutTargets, AboutSettings, AboutResistors, AboutPanel, AboutMissingData}
	plainCode := k.Code != "" && strings.Trim(k.Code, "abcdefghijklmnopqrstuvwxyz-") == ""
	knownSeverity := k.Severity == Error || k.Severity == Warning
	if plainCode && knownSeverity && slices.Contains(subjects, k.About) {
		return nil
	}
	return fmt.Errorf("a kept finding is %s %s about %s; allowed: an error or a warning, its code, and one of %s",
		show.Quote(string(k.Severity)), show.Quote(k.Code), show.Quote(string(k.About)), subjects)
}
