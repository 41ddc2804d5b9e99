package design

import (
	"github.com/tapgen/tapgen/internal/calc/num"
	"github.com/tapgen/tapgen/part"
)

// BusOptions say how codes are sent. The zero value takes the part's defaults.
type BusOptions struct {
	Mode          part.Mode      `option:"mode"`
	ByteOrder     part.ByteOrder `option:"byte-order"`
	Oscillator    string         `option:"osc"` // "internal" or "external"
	BandgapTrimMV *float64       `option:"bandgap-trim"`
	Bank          *int           `option:"bank"` // from 0
}

// A Program is what firmware sends to set a design.
type Program struct {
	Bus           part.BusKind   `json:"bus"`
	Mode          part.Mode      `json:"mode,omitempty"`
	ByteOrder     part.ByteOrder `json:"byte_order,omitempty"`
	Oscillator    string         `json:"oscillator,omitempty"`
	BandgapTrimMV *float64       `json:"bandgap_trim_mv,omitempty"` // the nearest that the bits give
	Bank          *int           `json:"bank,omitempty"`
	Transfers     []Transfer     `json:"transfers"`
	Notes         []string       `json:"notes"` // what the bytes assume or leave out
}

// Options returns those that the program was encoded with, defaults included. p may be nil.
func (p *Program) Options() BusOptions {
	if p == nil {
		return BusOptions{}
	}
	return BusOptions{p.Mode, p.ByteOrder, p.Oscillator, num.Copy(p.BandgapTrimMV), num.Copy(p.Bank)}
}

// A Transfer is one 16-bit word, or one I²C write.
type Transfer struct {
	Chip    int     `json:"chip"`
	Address *int    `json:"address,omitempty"` // 7-bit I²C
	Bytes   []int   `json:"bytes"`             // after the address; a word's high byte first
	Writes  []Write `json:"writes"`
}

// A Write is the value of one register.
type Write struct {
	Register int      `json:"register"`
	Name     string   `json:"name"` // of the pin, or "CONTROL"
	Label    string   `json:"label"`
	Value    int      `json:"value"`
	OutputV  *float64 `json:"output_v"`
}

// Sent says how a design reached a live chip.
type Sent struct {
	Bus      string `json:"bus"`
	ReadBack bool   `json:"read_back"`
	Message  string `json:"message"`
}
