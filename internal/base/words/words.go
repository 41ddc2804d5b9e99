// Package words holds the words by which tapgen's own files are read back. Writers and readers
// both take them from here. They are part of format version 1, and never change.
package words

// The labels that a CSV file gives to rows that are no targets.
const (
	Unused  = "unused"
	Control = "control"
)

// The request form: the labels of its rows, the heads of its columns, and its hidden sheet.
const (
	Fingerprint = "Fingerprint"
	Vreg        = "VREG OUT (V)"
	Output      = "Output"
	Tap         = "Tap point"
	Voltage     = "Voltage (V)"
	Target      = "Target (V)"
	RecordSheet = "Record"
	RecordTitle = "tapgen request form: the design as it was written. Do not edit."
	RecordKey   = "json"
)
