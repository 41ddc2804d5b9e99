package workbook

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// This file parses a formula's text. What it does not know, it refuses.

// An expression is one of the five types below.
type expression interface{ evaluate(site) (value, error) }

type (
	constant  value
	operation struct {
		operator    string
		left, right expression
	}
	call struct {
		function  string
		arguments []expression
	}
	// A reference is to a cell or a range, on the formula's own sheet if it names none.
	reference struct {
		sheet    string
		from, to corner
	}
	definedName struct{ sheet, name string }
)

// A corner has its column from 0 and its row from 1. What is fixed has a $.
type corner struct {
	row, column           int
	fixedRow, fixedColumn bool
}

// precedence lists the operators from the loosest. An operator stands before any that it begins with.
var precedence = [][]string{{"<=", ">=", "<>", "=", "<", ">"}, {"&"}, {"+", "-"}, {"*", "/"}, {"^"}}

const maxNesting = 100

type parser struct {
	rest    string
	nesting int
	broken  bool
}

func parse(text string) (expression, error) {
	p := &parser{rest: strings.TrimPrefix(text, "=")}
	e := p.operations(0)
	if p.broken || strings.TrimSpace(p.rest) != "" {
		return nil, errUnknown
	}
	return e, nil
}

func (p *parser) fail() expression {
	p.broken, p.rest = true, ""
	return constant{}
}

// take consumes a mark if it comes next.
func (p *parser) take(mark string) (found bool) {
	for p.rest != "" && p.rest[0] <= ' ' {
		p.rest = p.rest[1:]
	}
	p.rest, found = strings.CutPrefix(p.rest, mark)
	return found
}

func (p *parser) operations(level int) expression {
	if level == len(precedence) {
		return p.operand()
	}
	left := p.operations(level + 1)
	for {
		at := slices.IndexFunc(precedence[level], p.take)
		if at < 0 {
			return left
		}
		left = operation{precedence[level][at], left, p.operations(level + 1)}
	}
}

// operand reads a term with its signs, which bind more tightly than ^: -2^2 is 4.
func (p *parser) operand() expression {
	p.nesting++
	defer func() { p.nesting-- }()
	switch {
	case p.nesting > maxNesting:
		return p.fail()
	case p.take("+"):
		return p.operand()
	case p.take("-"):
		return operation{"-", constant{}, p.operand()}
	}
	e := p.term()
	for p.take("%") {
		e = operation{"/", e, constant{kind: numeric, number: 100}}
	}
	return e
}

func (p *parser) term() expression {
	switch {
	case p.take("("):
		e := p.operations(0)
		if !p.take(")") {
			return p.fail()
		}
		return e
	case p.take(`"`):
		return constant(ofText(p.quoted(`"`)))
	case p.take("'"):
		sheet := p.quoted("'")
		if !p.take("!") {
			return p.fail()
		}
		return p.place(sheet, p.word())
	}
	word := p.word()
	switch upper := strings.ToUpper(word); {
	case p.take("!"):
		return p.place(word, p.word())
	case p.take("("):
		return call{strings.TrimPrefix(upper, "_XLFN."), p.arguments()}
	case upper == "TRUE", upper == "FALSE":
		return constant(ofTruth(upper == "TRUE"))
	case strings.IndexAny(word, ".0123456789") == 0 && !strings.HasPrefix(p.rest, ":"):
		return p.number(upper)
	}
	return p.place("", word)
}

func (p *parser) word() string {
	end := strings.IndexFunc(p.rest, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.$", r)
	})
	if end < 0 {
		end = len(p.rest)
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	return word
}

// quoted reads to the closing quote. A doubled one stands for itself.
func (p *parser) quoted(quote string) string {
	var text strings.Builder
	for {
		part, rest, closed := strings.Cut(p.rest, quote)
		if !closed {
			p.fail()
			return ""
		}
		text.WriteString(part)
		rest, doubled := strings.CutPrefix(rest, quote)
		p.rest = rest
		if !doubled {
			return text.String()
		}
		text.WriteString(quote)
	}
}

func (p *parser) number(word string) expression {
	switch cutShort := strings.HasSuffix(word, "E"); {
	case cutShort && p.take("-"):
		word += "-" + p.word()
	case cutShort && p.take("+"):
		word += p.word()
	}
	x, err := strconv.ParseFloat(word, 64)
	if err != nil {
		return p.fail()
	}
	return constant{kind: numeric, number: x}
}

func (p *parser) arguments() (arguments []expression) {
	for !p.take(")") && !p.broken {
		if arguments != nil && !p.take(",") {
			p.fail()
		}
		arguments = append(arguments, p.operations(0))
	}
	return arguments
}

// place reads a cell, a range or a defined name, whose first word has been taken.
func (p *parser) place(sheet, word string) expression {
	if word == "" {
		return p.fail()
	}
	if !p.take(":") {
		if at, isCell := parseCorner(word); isCell {
			return reference{sheet, at, at}
		}
		return definedName{sheet, word}
	}
	last := p.word()
	// The ends that B2:B9, B:B and 2:2 leave out.
	for _, ends := range [][2]string{
		{word, last},
		{word + "$1", last + "$" + strconv.Itoa(excelize.TotalRows)},
		{"$A" + word, "$XFD" + last},
	} {
		from, fromOK := parseCorner(ends[0])
		to, toOK := parseCorner(ends[1])
		if fromOK && toOK {
			return reference{sheet, from, to}
		}
	}
	return p.fail()
}

func parseCorner(word string) (c corner, ok bool) {
	word, c.fixedColumn = strings.CutPrefix(word, "$")
	letters := strings.TrimRight(word, "0123456789")
	row, rowErr := strconv.Atoi(word[len(letters):])
	letters, c.fixedRow = strings.CutSuffix(letters, "$")
	if rowErr != nil || len(letters) > len("XFD") {
		return c, false
	}
	column, err := excelize.ColumnNameToNumber(letters)
	c.row, c.column = row, column-1
	return c, err == nil && row >= 1 && row <= excelize.TotalRows
}
