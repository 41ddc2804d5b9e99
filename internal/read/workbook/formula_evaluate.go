package workbook

import (
	"cmp"
	"math"
	"strings"
)

// This file gives an expression its value.

// A site is the cell for which an expression is worked out.
type site struct {
	*calculator
	at     address
	origin address // the cell that the text was written for, which differs in a shared formula
	inName bool
}

func (c constant) evaluate(site) (value, error) { return value(c), nil }

var arithmetic = map[string]func(a, b float64) float64{
	"+": add,
	"-": func(a, b float64) float64 { return add(a, -b) },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": math.Pow,
}

// add gives 0 for numbers that cancel but for noise, as a spreadsheet does.
func add(a, b float64) float64 {
	if same(a, -b) {
		return 0
	}
	return a + b
}

// orderMarks has the mark that a comparison must contain to be true, by the order of its sides.
var orderMarks = map[int]string{-1: "<", 0: "=", 1: ">"}

func (o operation) evaluate(s site) (value, error) {
	left, err := o.left.evaluate(s)
	if err != nil {
		return value{}, err
	}
	right, err := o.right.evaluate(s)
	if err = cmp.Or(err, s.work(len(left.text)+len(right.text))); err != nil {
		return value{}, err
	}
	if o.operator == "&" {
		return ofText(left.asText() + right.asText()), nil
	}
	apply := arithmetic[o.operator]
	if apply == nil {
		return ofTruth(strings.Contains(o.operator, orderMarks[compare(left, right)])), nil
	}
	a, errA := left.asNumber()
	b, errB := right.asNumber()
	if err := cmp.Or(errA, errB); err != nil {
		return value{}, err
	}
	return ofNumber(apply(a, b))
}

func (c call) evaluate(s site) (value, error) {
	f, known := functions[c.function]
	if !known || len(c.arguments) < f.least || len(c.arguments) > f.most {
		return value{}, errUnknown
	}
	return f.apply(s, c.arguments)
}

func (r reference) evaluate(s site) (value, error) {
	a, err := s.locate(r)
	if err != nil || a.from != a.to { // versions of Excel differ in what a range is worth
		return value{}, errUnknown
	}
	return s.valueOf(s.cell(a.from), a.from)
}

func (n definedName) evaluate(s site) (value, error) {
	text, err := s.definition(n)
	if err != nil {
		return value{}, err
	}
	s.inName = true
	return s.run(text)
}

// definition returns the formula that a name stands for. A sheet's own name hides the workbook's.
func (s site) definition(n definedName) (string, error) {
	sheet, err := s.sheetNamed(n.sheet)
	name := strings.ToLower(n.name)
	text := cmp.Or(s.names[scopedName{sheet, name}], s.names[scopedName{everySheet, name}])
	if err != nil || text == "" {
		return "", errUnknown
	}
	return text, nil
}

func (s site) sheetNamed(name string) (int, error) {
	if name == "" {
		return s.at.sheet, nil
	}
	if sheet, found := s.sheetsByName[strings.ToLower(name)]; found {
		return sheet, nil
	}
	return 0, errUnknown
}

func (s site) locate(r reference) (area, error) {
	sheet, err := s.sheetNamed(r.sheet)
	from, fromOK := s.move(r.from)
	to, toOK := s.move(r.to)
	if err != nil || !fromOK || !toOK {
		return area{}, errUnknown
	}
	return area{
		address{sheet, min(from.row, to.row), min(from.column, to.column)},
		address{sheet, max(from.row, to.row), max(from.column, to.column)},
	}, nil
}

// move shifts a corner as far as the formula has been copied.
func (s site) move(c corner) (moved corner, ok bool) {
	if s.inName {
		return c, c.fixedRow && c.fixedColumn
	}
	if !c.fixedRow {
		c.row += s.at.row - s.origin.row
	}
	if !c.fixedColumn {
		c.column += s.at.column - s.origin.column
	}
	return c, c.row >= 1 && c.column >= 0
}

// areaOf returns the cells that an argument refers to, directly or by a name.
func (s site) areaOf(e expression) (a area, isArea bool) {
	if n, isName := e.(definedName); isName {
		text, err := s.definition(n)
		if err != nil || s.work(len(text)) != nil {
			return area{}, false
		}
		e, _ = parse(text)
		s.inName = true
	}
	r, isReference := e.(reference)
	if !isReference {
		return area{}, false
	}
	a, err := s.locate(r)
	return a, err == nil
}

// visit calls a function with the value of each filled cell in an area, until it returns false.
func (s site) visit(a area, each func(address, value) bool) error {
	for at, c := range s.cellsIn(a) {
		v, err := s.valueOf(c, at)
		if err != nil {
			return err
		}
		if !each(at, v) {
			break
		}
	}
	return s.work(0)
}

func (s site) number(e expression) (float64, error) {
	v, err := e.evaluate(s)
	if err = cmp.Or(err, s.work(len(v.text))); err != nil {
		return 0, err
	}
	return v.asNumber()
}

func (s site) truth(e expression) (bool, error) {
	v, err := e.evaluate(s)
	if err != nil {
		return false, err
	}
	return v.asTruth()
}
