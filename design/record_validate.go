package design

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// A Result is a plain record, so a caller can empty it, change it, or decode it from JSON. This
// file keeps such a one from becoming wrong bytes on a bus or wrong figures on a form.

// Validate returns an error unless the result is a design as a job returned it. One that was
// decoded from JSON passes once its Spec is set. To change a design, give new settings to [Check].
func (r *Result) Validate() error {
	if err := r.whole(); err != nil {
		return err
	}
	if r.Spec == nil {
		return fmt.Errorf("the result has no Spec; set it to the part %s", show.Quote(r.Part))
	}
	if err := r.Spec.Validate(); err != nil {
		return err
	}
	switch mask := r.Spec.Mask != nil; {
	case r.Spec.Name != r.Part:
		return fmt.Errorf("the result is for the part %s, but its Spec is %s", show.Quote(r.Part), show.Quote(r.Spec.Name))
	case mask != (r.Regulator != nil) || mask && r.Regulator.VregV != r.Chips[0].RefHV:
		return errChanged("regulator")
	case len(r.Chips) > r.Spec.MaxChips():
		return errChanged("chips")
	case !slices.Contains(packageNames(r.Spec), r.Thermal.Chosen().Name):
		return errChanged("thermal")
	}
	for i := range r.Chips {
		if !r.hasRightAddress(i) {
			return errChanged("chips")
		}
	}
	return r.validateOutputs()
}

// hasRightAddress wants each chip on an I²C bus to have an address of its own, and any other chip none.
func (r *Result) hasRightAddress(chip int) bool {
	bus, address := r.Spec.Bus, r.Chips[chip].Address
	if bus == nil || bus.Kind != part.I2C {
		return address == nil
	}
	if address == nil || !slices.Contains(bus.Addresses, *address) {
		return false
	}
	return chip == 0 || *address != *r.Chips[0].Address
}

func errChanged(field string) error {
	return fmt.Errorf("the result is incomplete or was changed: see its %s; get it from Solve or Check again", field)
}

// whole makes the checks that need no part.
func (r *Result) whole() error {
	switch {
	case r == nil:
		return errors.New("there is no result; get one from Solve or Check")
	case len(r.Channels) == 0 && r.Count(Error) > 0:
		return fmt.Errorf("the %s has no design: %s", strings.ToUpper(r.Part), r.Findings[0].Message)
	case len(r.Channels) == 0 || len(r.Chips) == 0:
		return errChanged("channels and chips")
	case r.Fingerprint != fingerprint(r):
		return errChanged("fingerprint, which no longer fits its part, references and codes")
	case r.Holds != (r.Count(Error) == 0):
		return errChanged("findings")
	case r.Accuracy == nil, r.Thermal == nil, len(r.Conditions) == 0, !(r.SupplyV > 0):
		return errChanged("accuracy, thermal and conditions")
	case !r.hasItsErrors():
		return errChanged("errors")
	case r.Trim != nil && len(r.Trim.Spread) != 3, r.Sweep != nil && (len(r.Sweep) == 0 || r.Regulator == nil):
		return errChanged("trim and sweep")
	}
	return nil
}

// hasItsErrors wants both nominal errors or neither. A trim and a sweep need them.
func (r *Result) hasItsErrors() bool {
	if r.MaxErrorMV != nil {
		return r.RMSErrorMV != nil
	}
	return r.RMSErrorMV == nil && r.Trim == nil && r.Sweep == nil
}

// fitsTarget wants a target exactly where the design has them, and the error that follows from it.
func (c Channel) fitsTarget(designHasTargets bool) bool {
	if !c.Used || !designHasTargets {
		return c.TargetV == nil && c.ErrorMV == nil
	}
	if c.TargetV == nil || c.ErrorMV == nil {
		return false
	}
	return math.Abs((c.OutputV-*c.TargetV)*1e3-*c.ErrorMV) <= dustMV
}

// isTooSmall is true of a part in a comparison that has too few outputs, and so no design.
func (r *Result) isTooSmall() bool {
	if r == nil || len(r.Chips) > 0 {
		return false
	}
	return !r.Holds && r.Count(Error) > 0 && r.Spec.Validate() == nil
}

func (r *Result) validateOutputs() error {
	pins, ladder := r.Spec.Pins(), tap.Ladder{Steps: r.Spec.Ladder.Steps, MaxCode: r.Spec.Ladder.MaxCode}
	gives := func(chip, code int, volts float64) bool {
		return code >= 0 && code <= ladder.MaxCode &&
			math.Abs(ladder.Volts(tap.Reference{LowV: r.Chips[chip].RefLV, HighV: r.Chips[chip].RefHV}, code)-volts) < 1e-9
	}
	lastSeat := -1
	for _, c := range r.Channels {
		pin := exactPin(pins, c.Pin)
		seat := c.Chip*len(pins) + pin
		isSeated := pin >= 0 && seat > lastSeat && c.Chip < len(r.Chips)
		if !isSeated || !gives(c.Chip, c.Code, num.Or(c.UntrimmedV, c.OutputV)) || !c.fitsTarget(r.MaxErrorMV != nil) {
			return errChanged("channel " + show.Quote(c.Pin))
		}
		lastSeat = seat
	}
	for _, o := range num.Or(r.VCOM, VCOM{}).Outputs {
		if r.Spec.VCOM == nil || !slices.Contains(r.Spec.VCOM.Pins, o.Pin) || !gives(0, o.Code, o.OutputV) {
			return errChanged("VCOM")
		}
	}
	return nil
}

// Validate is like [Result.Validate], for each part that has a design.
func (c *Comparison) Validate() error {
	if c == nil || len(c.Parts) == 0 || len(c.PartCosts) != len(c.Parts) {
		return errors.New("there is no comparison, or it is incomplete; get one from Compare")
	}
	for _, r := range c.Parts {
		if r.isTooSmall() {
			continue
		}
		if err := r.Validate(); err != nil {
			return err
		}
		if r.MaxErrorMV == nil || c.lacksWhatOthersHave(r) {
			return errChanged("errors and picture")
		}
	}
	for _, p := range c.Plans {
		isItsDesign := func(r *Result) bool { return r.Part == p.Part && len(r.Chips) == p.Chips }
		if !slices.ContainsFunc(c.Parts, isItsDesign) {
			return errChanged("plans")
		}
	}
	return nil
}

// lacksWhatOthersHave is about the picture and the spread, which every part with a design has, or none.
func (c *Comparison) lacksWhatOthersHave(r *Result) bool {
	hasMore := func(other *Result) bool {
		if other == nil {
			return false
		}
		lacksSpread, lacksPicture := r.Spread == nil && other.Spread != nil, r.Picture == nil && other.Picture != nil
		return lacksSpread || lacksPicture
	}
	return slices.ContainsFunc(c.Parts, hasMore)
}
