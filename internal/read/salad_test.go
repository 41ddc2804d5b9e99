package read

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
)

// Fuzzing by the byte seldom makes a table. This moves whole words and lines about in those of testdata.
func TestShuffledTablesAreReadOrRefused(t *testing.T) {
	random, all := rand.New(rand.NewPCG(21, *slipSeed)), cases(t)
	words := func(c tableCase) []string { return wordOrMark.FindAllString(c.text, -1) }
	for range slipCount() / 2 {
		c := all[random.IntN(len(all))]
		mixed, other := words(c), words(all[random.IntN(len(all))])
		for range 1 + random.IntN(4) {
			at, from := random.IntN(len(mixed)), random.IntN(len(other))
			lost, added := min(random.IntN(4), len(mixed)-at-1), min(random.IntN(4), len(other)-from)
			mixed = slices.Replace(mixed, at, at+lost, other[from:from+added]...)
		}
		source, err := File{"t", []byte(strings.Join(mixed, ""))}.Decode("")
		if err != nil {
			continue
		}
		var ledger table.Ledger
		_, _, err = readers[c.kind](source, table.Options{Ledger: func(l table.Ledger) { ledger = l }})
		unread := slices.ContainsFunc(slices.Concat(ledger.Rows...), func(e table.Entry) bool { return e.State == table.Unread })
		if err == nil && unread {
			t.Fatalf("%q was read, but its ledger is %v", strings.Join(mixed, ""), ledger)
		}
	}
}

var wordOrMark = regexp.MustCompile(`[\pL\d.]+|[^\pL\d.]`)
