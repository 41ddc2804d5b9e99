package workbook

import (
	"cmp"
	"strings"
)

// This file has the functions that find a cell by its place or its content. Only exact matches are made.

func position(of func(address) int) function {
	return function{0, 1, func(s site, arguments []expression) (value, error) {
		if len(arguments) == 0 {
			return ofNumber(float64(of(s.at)))
		}
		a, isArea := s.areaOf(arguments[0])
		if !isArea || a.from != a.to {
			return value{}, errUnknown
		}
		return ofNumber(float64(of(a.from)))
	}}
}

func index(s site, arguments []expression) (value, error) {
	a, isArea := s.areaOf(arguments[0])
	row, errRow := s.number(arguments[1])
	column, errColumn := s.optional(arguments, 2, 1)
	switch err := cmp.Or(errRow, errColumn); {
	case !isArea:
		return value{}, errUnknown
	case err != nil:
		return value{}, err
	case len(arguments) == 3, a.from.column == a.to.column:
		return s.pick(a, row, column)
	case a.from.row == a.to.row:
		return s.pick(a, 1, row)
	}
	return value{}, errUnknown
}

// pick returns a cell of an area, counted from 1.
func (s site) pick(a area, row, column float64) (value, error) {
	if min(row, column) < 1 || max(row, column) > maxCells { // 0 means all of them
		return value{}, errUnknown
	}
	at := address{a.from.sheet, a.from.row + int(row) - 1, a.from.column + int(column) - 1}
	if !a.contains(at) {
		return value{}, errInSheet
	}
	return s.valueOf(s.cell(at), at)
}

func match(s site, arguments []expression) (value, error) {
	a, isArea := s.areaOf(arguments[1])
	isLine := a.from.row == a.to.row || a.from.column == a.to.column
	if !isArea || !isLine {
		return value{}, errUnknown
	}
	place, err := s.search(a, arguments[0], arguments[2])
	return value{kind: numeric, number: float64(place)}, err
}

func lookUp(s site, arguments []expression) (value, error) {
	a, isArea := s.areaOf(arguments[1])
	if !isArea {
		return value{}, errUnknown
	}
	keys := a
	keys.to.column = a.from.column
	row, errRow := s.search(keys, arguments[0], arguments[3])
	column, errColumn := s.number(arguments[2])
	if err := cmp.Or(errRow, errColumn); err != nil {
		return value{}, err
	}
	return s.pick(a, float64(row), column)
}

// search returns the place of a key in a row or a column, from 1.
func (s site) search(line area, key, approximate expression) (place int, err error) {
	wanted, err := key.evaluate(s)
	if err != nil {
		return 0, err
	}
	loose, err := s.truth(approximate)
	isPlain := wanted.kind != blank && !strings.ContainsAny(wanted.text, "*?~")
	if err != nil || loose || !isPlain {
		return 0, errUnknown
	}
	err = s.visit(line, func(at address, v value) bool {
		if compare(v, wanted) == 0 {
			place = 1 + at.row - line.from.row + at.column - line.from.column
		}
		return place == 0 && s.work(len(v.text)+len(wanted.text)) == nil
	})
	switch {
	case err != nil: // a spreadsheet searches on past an error
		return 0, errUnknown
	case place == 0:
		return 0, errInSheet
	}
	return place, nil
}
