package web

import (
	"errors"
	"fmt"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
)

// This file has what the user knows of the prototype, and no ramp can tell. With references that are made up the loop
// still converges, and the mask is then wrong.

// missingFacts names the fields to fill in before codes are given. A mask's prototype has no references to ask for.
func (w *work) missingFacts() (fields say.Options) {
	for _, assumed := range w.result.AssumedBoard() {
		followsFirstChip := assumed.Name == "refh2" || assumed.Name == "refl2"
		if w.part.Mask == nil && !followsFirstChip {
			fields = append(fields, assumed.Name)
		}
	}
	if w.polarity() == "" {
		fields = append(fields, "normally")
	}
	return fields
}

// polarity returns "black" or "white", or "" if that is not known.
func (w *work) polarity() string {
	r := w.result.Result
	switch stated := w.project.Values().Normally; {
	case stated != "":
		return stated
	case r.Picture == nil || isTuned(r) && r.Panel.Learnt.InDoubt:
		return ""
	case r.Picture.BlackV > r.Picture.WhiteV:
		return "white"
	}
	return "black"
}

// boardFacts say what the codes are for.
func (w *work) boardFacts() string {
	var facts []string
	for i, c := range w.result.Chips {
		fact := fmt.Sprintf("REFH %s, REFL %s", show.Volts(c.RefHV), show.Volts(c.RefLV))
		if len(w.result.Chips) > 1 {
			fact += fmt.Sprint(" on chip ", i)
		}
		facts = append(facts, fact)
	}
	if w.part.FromSupply() {
		facts = []string{"a supply of " + show.Volts(w.result.SupplyV)}
	}
	if polarity := w.polarity(); polarity != "" {
		facts = append(facts, "a normally "+polarity+" panel")
	}
	return show.And(facts)
}

// confirmBoard takes the user's word that the board has the design's references, so that no later search moves them.
func (s *session) confirmBoard() error {
	w := newWork(s, nil)
	if w.result == nil {
		return errors.New("there is no design")
	}
	for _, assumed := range w.result.AssumedBoard() {
		s.set(assumed.Name, assumed.Value)
	}
	return nil
}
