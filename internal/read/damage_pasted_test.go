package read

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var pastedVolts = []string{"14.2", "12.35", "10.1", "7.85", "2.15", "0.3"}

// A paste is a table as its words, line by line, and the places of the words that count.
type paste struct {
	lines  [][]string
	places [][2]int // of each label; its value is the next word that is no dash or sign
}

// pastedTable merges the item and the unit of a datasheet's table in one of the ways that a PDF does.
func pastedTable(random *rand.Rand) (p paste) {
	header := [][]string{
		{"Item Symbol Min. Typ. Max. Unit"},
		{"Parameter Symbol Min Typ Max Unit Remark"},
		{"Item Symbol Values Unit Remark", "Min. Typ. Max."},
	}[random.IntN(3)]
	for _, line := range append(header, "Analog supply voltage AVDD 14.8 15.0 15.2 V") {
		p.lines = append(p.lines, strings.Fields(line))
	}
	textRow, unitRow := random.IntN(len(pastedVolts)), random.IntN(len(pastedVolts))
	ownLine, mergedUnit, dashes := random.IntN(2) == 0, random.IntN(2) == 0, random.IntN(3) > 0
	for i, volts := range pastedVolts {
		var line []string
		if i == textRow && ownLine {
			p.lines = append(p.lines, []string{"Gamma", "voltage"})
		} else if i == textRow {
			line = []string{"Gamma", "voltage"}
		}
		p.places = append(p.places, [2]int{len(p.lines), len(line)})
		if line = append(line, fmt.Sprint("V", i+1), volts); dashes {
			line = append(slices.Insert(line, len(line)-1, "-"), "-")
		}
		if i == unitRow || !mergedUnit {
			line = append(line, "V")
		}
		p.lines = append(p.lines, line)
	}
	return p
}

// pastedPairs writes name = value, with one to six on a line.
func pastedPairs(random *rand.Rand) paste {
	p, perLine := paste{lines: [][]string{{"AVDD", "=", "15"}}}, 1+random.IntN(6)
	family := []string{"V", "G"}[random.IntN(2)]
	for i, volts := range pastedVolts {
		if i%perLine == 0 {
			p.lines = append(p.lines, nil)
		}
		y := len(p.lines) - 1
		p.places = append(p.places, [2]int{y, len(p.lines[y])})
		p.lines[y] = append(p.lines[y], fmt.Sprint(family, i+1), "=", volts)
	}
	return p
}

func (p paste) text() string {
	var b strings.Builder
	for _, line := range p.lines {
		b.WriteString(strings.Join(strings.Fields(strings.Join(line, " ")), " ") + "\n")
	}
	return b.String()
}

func TestOneSlipInAPasteIsHarmlessOrNamed(t *testing.T) {
	random, s := rand.New(rand.NewPCG(20, *slipSeed)), sample{read: readTargets}
	want, _, _ := s.try(t, "AVDD = 15\nvoltage\n"+strings.Join(pastedVolts, "\n"))
	outcomes, failed := map[string]int{}, map[string]bool{}
	for range slipCount() / 4 {
		kind := random.IntN(2)
		p := []func(*rand.Rand) paste{pastedTable, pastedPairs}[kind](random)
		if got, said, _ := s.try(t, p.text()); got != want || said != "" {
			t.Fatalf("the valid table %q gave %s %s; want %s", p.text(), got, said, want)
		}
		place := p.places[random.IntN(len(p.places))]
		y, x := place[0], place[1]
		if random.IntN(2) == 0 {
			x += 1 + slices.IndexFunc(p.lines[y][x+1:], func(word string) bool { return len(word) > 1 })
		}
		slip := cellSlips[random.IntN(len(cellSlips))]
		slip.apply(p.lines, y, x)
		got, said, err := s.try(t, p.text())
		switch id := fmt.Sprint(kind, slip.name, x == place[1]); {
		case err == nil && got == want:
			outcomes["same"]++
		case names(said, y+1, y+1, slip.name, ""):
			outcomes["named"]++
		case !failed[id]:
			failed[id] = true
			t.Errorf("%s on line %d of %q: %s", slip.name, y+1, p.text(), said)
		}
	}
	if t.Log(outcomes); min(outcomes["same"], outcomes["named"]) < slipCount()/100 {
		t.Errorf("too few of one outcome to mean much: %v", outcomes)
	}
}
