package design

import "github.com/tapgen/tapgen/tap"

// A Setting is the code of one output.
type Setting struct {
	Label     string
	Pin       string // if empty, Label if that names a pin; else outputs are placed in their order
	Chip      int
	Code      int
	Unused    bool
	CurrentMA *float64
	Line      int // in the file, for messages; 0 if there is none
}

// Settings are a design that already exists.
type Settings struct {
	Name    string    // for messages; usually the file's
	Outputs []Setting // in the order of the channels; VCOM outputs may be among them
	// References has one entry for each chip. If nil, they come from the options.
	References []tap.Reference
	SupplyV    *float64 // used unless Options gives one
	// SupplyFrom, if set, is where a saved design got SupplyV. It holds for Options.SupplyV too,
	// as long as that is the same pointer.
	SupplyFrom Origin
	// CodesSupplyV is as in [Result]. If it is nil, the codes were chosen for their References.
	CodesSupplyV *float64
	// Fingerprint, if not empty, is the one the settings were saved with.
	Fingerprint     string
	Resistors       []Resistor // not nil for a trimmed mask
	Notes, Warnings []string   // as in Table
	// Faults are the cells of a form that contradict its settings. Each becomes an error.
	Faults []string
}
