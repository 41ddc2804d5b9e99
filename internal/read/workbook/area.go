package workbook

import (
	"iter"
	"strings"

	"github.com/xuri/excelize/v2"
)

// This file finds cells by their addresses.

// An address has its sheet and column from 0, and its row from 1.
type address struct{ sheet, row, column int }

// An area is a rectangle of cells on one sheet.
type area struct{ from, to address }

func parseAddress(name string) (a address, err error) {
	a.column, a.row, err = excelize.CellNameToCoordinates(name)
	a.column--
	if err != nil {
		return a, errDamaged
	}
	return a, nil
}

// parseArea reads B2:C5, or B2.
func parseArea(sheet int, name string) (a area, ok bool) {
	first, last, isRange := strings.Cut(name, ":")
	if !isRange {
		last = first
	}
	from, errFrom := parseAddress(first)
	to, errTo := parseAddress(last)
	from.sheet, to.sheet = sheet, sheet
	a = area{from, to}
	return a, errFrom == nil && errTo == nil && a.contains(to)
}

func (a area) contains(at address) bool {
	inRows := a.from.row <= at.row && at.row <= a.to.row
	return inRows && a.from.column <= at.column && at.column <= a.to.column
}

// cell returns the cell at an address, or a blank one.
func (b *book) cell(at address) *Cell {
	s := b.sheets[at.sheet]
	if i, found := s.find(at.row); found {
		if k, found := s.Rows[i].find(at.column); found {
			return &s.Rows[i].Cells[k]
		}
	}
	return &Cell{}
}

// cellsIn yields the filled cells of an area. It ends early at the limit of work, so ask [book.work] after it.
func (b *book) cellsIn(a area) iter.Seq2[address, *Cell] {
	return func(yield func(address, *Cell) bool) {
		s := b.sheets[a.from.sheet]
		first, _ := s.find(a.from.row)
		end, _ := s.find(a.to.row + 1)
		for _, r := range s.Rows[first:end] {
			from, _ := r.find(a.from.column)
			to, _ := r.find(a.to.column + 1)
			if b.work(1+to-from) != nil {
				return
			}
			for k := from; k < to; k++ {
				if !yield(address{a.from.sheet, r.Number, r.Cells[k].Column}, &r.Cells[k]) {
					return
				}
			}
		}
	}
}
