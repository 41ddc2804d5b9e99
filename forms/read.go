package forms

import (
	"errors"
	"fmt"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/read/own"
	"github.com/tapgen/tapgen/internal/read/workbook"
	"github.com/tapgen/tapgen/part"
)

// ErrNotRequest is returned by ReadRequest for a workbook that is no request form.
var ErrNotRequest = errors.New("not a request form")

// ReadRequest reads a form that [RequestXLSX] wrote, as it stands after any edits: VREG, taps
// and targets come from its face, and the conditions from its record. Any other cell that
// disagrees with them is among the settings' Faults. Errors begin with name.
func ReadRequest(name string, data []byte) (*design.Saved, error) {
	sheets, err := workbook.Read(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	saved, _, err := own.Form(name, sheets, part.Builtin)
	if saved == nil && err == nil {
		return nil, fmt.Errorf("%s: %w", name, ErrNotRequest)
	}
	return saved, err
}
