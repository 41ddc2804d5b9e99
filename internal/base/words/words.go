// Package words holds the words by which tapgen's own files are read back. Writers and readers
// both take them from here. They are part of format version 1, and never change.
package words

import "fmt"

// The labels that a CSV file gives to rows that are no targets.
const (
	Unused  = "unused"
	Control = "control"
)

// The request form: the labels of its rows, the heads of its columns, and its hidden sheet.
const (
	Fingerprint  = "Fingerprint"
	Vreg         = "VREG OUT (V)"
	Output       = "Output"
	Tap          = "Tap point"
	Voltage      = "Voltage (V)"
	Target       = "Target (V)"
	PanelLabel   = "Panel label"
	Error        = "Error (mV)"
	OrderCode    = "Ordering code"
	Package      = "Package"
	AllowedRange = "Allowed range (V)"
	TitleEnd     = " mask request" // after the part's name
	RecordSheet  = "Record"
	RecordTitle  = "tapgen request form: the design as it was written. Do not edit."
	RecordKey    = "json"
	PageTag      = "tapgen:request" // holds the record in a PDF's metadata
)

// LowestSupply labels the form's row for the supply pin.
func LowestSupply(pin string) string { return "Lowest " + pin + " it needs (V)" }

// Formula is the sentence over the form's taps.
func Formula(steps, maxCode int) string {
	return fmt.Sprintf("Voltage = tap point × VREG OUT / %d. A tap point is a whole number from 0 to %d.", steps, maxCode)
}
