package design

import (
	"fmt"
	"math"
)

// This file decides which end of the voltages is black. What the user states wins, and the ramps never change
// what an earlier round took.

// plainOdds is the logarithm of the odds from which the ramps leave no doubt which end is black.
const plainOdds = 5

// A polarity is what is known before the ramps are fitted.
type polarity struct {
	normallyWhite bool
	from          polarityOrigin
}

type polarityOrigin int

const (
	unknownPolarity polarityOrigin = iota
	doubtedEarlier
	foundEarlier
	statedPolarity // by an option, or by a V-T curve
)

func (l *learntPanel) knownPolarity(t Trial) polarity {
	switch {
	case t.NormallyWhite != nil:
		return polarity{*t.NormallyWhite, statedPolarity}
	case l.BlackV != nil && l.WhiteV != nil:
		return polarity{*l.BlackV > *l.WhiteV, statedPolarity}
	case t.Was == nil || t.Was.Cell == nil:
		return polarity{}
	}
	normallyWhite := t.Was.Cell.Light(0) > t.Was.Cell.Light(MaxVolts)
	switch {
	case t.Was.Learnt == nil:
		return polarity{normallyWhite, statedPolarity}
	case t.Was.Learnt.InDoubt:
		return polarity{normallyWhite, doubtedEarlier}
	}
	return polarity{normallyWhite, foundEarlier}
}

// decidePolarity takes the logarithm of the odds against the known way, or against normally black if none is known.
func (l *learntPanel) decidePolarity(known polarity, odds float64) (normallyWhite bool) {
	switch known.from {
	case unknownPolarity:
		l.Learnt.InDoubt = math.Abs(odds) < plainOdds
		return odds > 0.05 // a tie is black, as most panels are
	case doubtedEarlier:
		l.Learnt.InDoubt = odds > -plainOdds
	case foundEarlier:
		l.Learnt.InDoubt = odds > plainOdds
	case statedPolarity:
		if odds > plainOdds {
			l.findings.warn("polarity-guess", "The panel was taken as normally %s, as it was given, but its ramp fits one that is normally %s better. Check that, and the driver's grey levels.",
				normally(known.normallyWhite), normally(!known.normallyWhite))
		} else if odds > -plainOdds {
			l.inputNotes = append(l.inputNotes, fmt.Sprintf("The panel was taken as normally %s, as it was given. Its ramp cannot check that.", normally(known.normallyWhite)))
		}
	}
	return known.normallyWhite
}

// oddsAgainst returns the logarithm of the odds that the other attempt is right, and not the first. The wrong way
// leaves kinks at the pins, but a bent ladder can make or hide those. So odds that rest on one count for little.
func oddsAgainst(first, other attempt) float64 {
	const bent, discount = 0.16, 6 // on test panels, ladders that were bent farther gave odds of up to 19 for the wrong way
	switch {
	case !other.fits():
		return math.Inf(-1)
	case first.err != nil:
		return math.Inf(1)
	}
	odds, likelier := other.Evidence-first.Evidence, first
	if odds > 0 {
		likelier = other
	}
	if likelier.Bend() > bent {
		return odds / discount
	}
	return odds
}

func normally(white bool) string {
	if white {
		return "white"
	}
	return "black"
}
