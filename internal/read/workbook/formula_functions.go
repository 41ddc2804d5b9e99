package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// This file has the functions that a formula may call. A new one is a row here, and a formula in
// testdata/formulas.txt, which LibreOffice judges.

type function struct {
	least, most int // arguments
	apply       func(s site, arguments []expression) (value, error)
}

const many = 255

var functions = map[string]function{
	"ABS":     ofOne(math.Abs),
	"ATAN":    ofOne(math.Atan),
	"COS":     ofOne(math.Cos),
	"EXP":     ofOne(math.Exp),
	"INT":     ofOne(func(x float64) float64 { return math.Floor(tidy(x)) }),
	"LN":      ofOne(math.Log),
	"LOG10":   ofOne(math.Log10),
	"RADIANS": ofOne(func(x float64) float64 { return x * math.Pi / 180 }),
	"SIGN":    ofOne(func(x float64) float64 { return float64(cmp.Compare(x, 0)) }),
	"SIN":     ofOne(math.Sin),
	"SQRT":    ofOne(math.Sqrt),
	"TAN":     ofOne(math.Tan),
	"TANH":    ofOne(math.Tanh),
	"VALUE":   ofOne(func(x float64) float64 { return x }),

	"CEILING":   ofTwo(toMultiple(math.Ceil)),
	"FLOOR":     ofTwo(toMultiple(math.Floor)),
	"MROUND":    ofTwo(toMultiple(math.Round)),
	"MOD":       ofTwo(func(x, y float64) float64 { return add(x, -y*math.Floor(tidy(x/y))) }),
	"POWER":     ofTwo(math.Pow),
	"ROUND":     ofTwo(toPlaces(math.Round)),
	"ROUNDDOWN": ofTwo(toPlaces(math.Trunc)),
	"ROUNDUP":   ofTwo(toPlaces(func(x float64) float64 { return math.Copysign(math.Ceil(math.Abs(x)), x) })),
	"TRUNC":     ofOneOrTwo(toPlaces(math.Trunc), 0),
	"LOG":       ofOneOrTwo(func(x, base float64) float64 { return math.Log(x) / math.Log(base) }, 10),

	"AVERAGE": ofList(func(xs []float64) float64 { return floats.Sum(xs) / float64(len(xs)) }),
	"MAX":     ofList(zeroIfNone(floats.Max)),
	"MEDIAN":  ofList(median),
	"MIN":     ofList(zeroIfNone(floats.Min)),
	"PRODUCT": ofList(zeroIfNone(floats.Prod)),
	"SUM":     ofList(floats.Sum),
	"COUNT":   {1, many, count},

	"AND":     ofTruths(func(truths []float64) bool { return !slices.Contains(truths, 0) }),
	"OR":      ofTruths(func(truths []float64) bool { return floats.Norm(truths, 1) > 0 }),
	"NOT":     {1, 1, not},
	"IF":      {2, 3, ifThen},
	"IFERROR": {2, 2, ifError},
	"CHOOSE":  {2, many, choose},

	"PI":    ofNone(value{kind: numeric, number: math.Pi}),
	"TRUE":  ofNone(ofTruth(true)),
	"FALSE": ofNone(ofTruth(false)),

	"CONCAT":      {1, many, concatenate},
	"CONCATENATE": {1, many, concatenate},
	"DEC2HEX":     {1, 2, toHex},
	"HEX2DEC":     {1, 1, fromHex},

	"ROW":     position(func(at address) int { return at.row }),
	"COLUMN":  position(func(at address) int { return at.column + 1 }),
	"INDEX":   {2, 3, index},
	"MATCH":   {3, 3, match},
	"VLOOKUP": {4, 4, lookUp},
}

func ofNone(v value) function {
	return function{0, 0, func(site, []expression) (value, error) { return v, nil }}
}

func ofOne(f func(float64) float64) function {
	return function{1, 1, ofOneOrTwo(func(x, _ float64) float64 { return f(x) }, 0).apply}
}

func ofTwo(f func(x, y float64) float64) function { return function{2, 2, ofOneOrTwo(f, 0).apply} }

func ofOneOrTwo(f func(x, y float64) float64, usual float64) function {
	return function{1, 2, func(s site, arguments []expression) (value, error) {
		x, errX := s.number(arguments[0])
		y, errY := s.optional(arguments, 1, usual)
		if err := cmp.Or(errX, errY); err != nil {
			return value{}, err
		}
		return ofNumber(f(x, y))
	}}
}

func (s site) optional(arguments []expression, i int, usual float64) (float64, error) {
	if i >= len(arguments) {
		return usual, nil
	}
	return s.number(arguments[i])
}

func toPlaces(round func(float64) float64) func(x, places float64) float64 {
	return func(x, places float64) float64 {
		scale := math.Pow(10, math.Trunc(places))
		return tidy(round(tidy(x*scale)) / scale)
	}
}

func toMultiple(round func(float64) float64) func(x, step float64) float64 {
	return func(x, step float64) float64 {
		switch {
		case x == 0 || step == 0:
			return 0
		case x > 0 && step < 0:
			return math.NaN()
		}
		return tidy(round(tidy(x/step)) * step)
	}
}

// numbers gathers the arguments. Of the cells that they refer to, only those of the given kinds count.
func (s site) numbers(arguments []expression, kinds ...kind) (xs []float64, err error) {
	for _, e := range arguments {
		if a, isArea := s.areaOf(e); isArea {
			err = s.visit(a, func(_ address, v value) bool {
				if slices.Contains(kinds, v.kind) {
					xs = append(xs, v.number)
				}
				return len(xs) <= maxCells
			})
		} else {
			xs, err = s.appendNumber(xs, e)
		}
		if len(xs) > maxCells {
			return nil, errUnknown
		}
		if err != nil {
			return nil, err
		}
	}
	return xs, nil
}

// appendNumber refuses a text or a blank. Whether it counts depends on where IF or INDEX took it from.
func (s site) appendNumber(xs []float64, e expression) ([]float64, error) {
	v, err := e.evaluate(s)
	if err == nil && (v.kind == textual || v.kind == blank) {
		err = errUnknown
	}
	return append(xs, v.number), err
}

func ofList(f func([]float64) float64) function {
	return function{1, many, func(s site, arguments []expression) (value, error) {
		xs, err := s.numbers(arguments, numeric)
		if err != nil {
			return value{}, err
		}
		return ofNumber(f(xs))
	}}
}

func zeroIfNone(f func([]float64) float64) func([]float64) float64 {
	return func(xs []float64) float64 {
		if len(xs) == 0 {
			return 0
		}
		return f(xs)
	}
}

func median(xs []float64) float64 {
	if len(xs) == 0 {
		return math.NaN()
	}
	slices.Sort(xs)
	return (xs[(len(xs)-1)/2] + xs[len(xs)/2]) / 2
}

func count(s site, arguments []expression) (value, error) {
	xs, err := s.numbers(arguments, numeric)
	if err != nil { // a spreadsheet counts on past an error
		return value{}, errUnknown
	}
	return ofNumber(float64(len(xs)))
}

func ofTruths(f func([]float64) bool) function {
	return function{1, many, func(s site, arguments []expression) (value, error) {
		truths, err := s.numbers(arguments, numeric, logical)
		if err == nil && truths == nil {
			err = errInSheet
		}
		return ofTruth(f(truths)), err
	}}
}

func not(s site, arguments []expression) (value, error) {
	truth, err := s.truth(arguments[0])
	return ofTruth(!truth), err
}

func ifThen(s site, arguments []expression) (value, error) {
	truth, err := s.truth(arguments[0])
	switch {
	case err != nil:
		return value{}, err
	case truth:
		return arguments[1].evaluate(s)
	case len(arguments) == 2:
		return ofTruth(false), nil
	}
	return arguments[2].evaluate(s)
}

func ifError(s site, arguments []expression) (value, error) {
	v, err := arguments[0].evaluate(s)
	if errors.Is(err, errInSheet) {
		return arguments[1].evaluate(s)
	}
	return v, err
}

func choose(s site, arguments []expression) (value, error) {
	n, err := s.number(arguments[0])
	if err != nil || n < 1 || n >= float64(len(arguments)) {
		return value{}, cmp.Or(err, errInSheet)
	}
	return arguments[int(n)].evaluate(s)
}

func concatenate(s site, arguments []expression) (value, error) {
	var joined expression = constant{}
	for _, e := range arguments {
		joined = operation{"&", joined, e}
	}
	return joined.evaluate(s)
}

// A spreadsheet's hex has ten digits, and is negative from here on.
const hexDigits, hexSign = 10, 1 << 39

func toHex(s site, arguments []expression) (value, error) {
	x, errX := s.number(arguments[0])
	width, errWidth := s.optional(arguments, 1, 0)
	if err := cmp.Or(errX, errWidth); err != nil {
		return value{}, err
	}
	if min(x, width) < 0 || x >= hexSign || width > hexDigits {
		return value{}, errUnknown
	}
	text := fmt.Sprintf("%0*X", int(width), int64(x))
	if len(arguments) == 2 && len(text) > int(width) {
		return value{}, errInSheet
	}
	return ofText(text), nil
}

func fromHex(s site, arguments []expression) (value, error) {
	v, err := arguments[0].evaluate(s)
	if err != nil {
		return value{}, err
	}
	if len(v.text) > hexDigits {
		return value{}, errInSheet
	}
	n, err := strconv.ParseUint(strings.TrimSpace(v.asText()), 16, 64)
	if err != nil || n >= hexSign {
		return value{}, errUnknown
	}
	return ofNumber(float64(n))
}
