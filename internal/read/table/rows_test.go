package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/vocab"
)

var pins = Schema{
	What: "a table", Row: "a gamma row", Example: "channel,voltage",
	Headings: []Heading{
		{Role: Channel, Names: vocab.Channel},
		{Role: "voltage", Unit: units.Volt, Names: vocab.Target},
		{Role: Pin, Names: vocab.Pin},
	},
	Needs: []Role{"voltage"}, AmongPins: true,
}

// ruleCases has a table for each rule, which decides the line that starts with ">".
var ruleCases = map[string]string{
	"repeated headers":            "Name,Typ|V1,9|>Name,Typ|V2,1",
	"totals":                      "Name,Typ|V1,9|V2,1|>Total,10",
	"rest of a merged row":        "Name,Typ,Note|V1,9,a|>V1,9,b|V2,1",
	"rail or condition":           "Name,Typ|>AVDD,12|V1,9|V2,1",
	"usual label":                 "Name,Typ|V1,9|>V2,",
	"note":                        "Name,Typ|V1,9|V2,1|>Note 1: measured at 25 C",
	"section heading":             "Name,Typ|V1,9|>Negative polarity|V2,1",
	"another quantity":            "Name,Typ,Unit|V1,9,V|V2,1,V|>IDD,30,mA",
	"value where labels are free": "Name,Typ|white,9|>black,1",
	"odd label":                   "Name,Typ|V1,9|>mid,5|V2,1",
	"may be a target":             "Name,Typ|GND,0|V1,9|>mid,5|V2,1",
	"value near the targets":      "Name,Typ|GND,0|V1,9|V2,1|>RESET,3.3",
	"must have a value":           "Name,Typ|white,9|black,1|>grey,",
	"slid":                        "Name,Typ,Note|V1,9|V2,1|>,V3,0.5",
	"too short for a remark":      "Typ|9|1|>oops",
	"text with a value that fits": "Name,Typ|V1,9|>next one 5.5|V2,1",
	"remark":                      "Name,Typ|V1,9|V2,1|>Draft",
	"another pin":                 "Pin,Name,Typ|1,V1,9|2,V2,1|3,GND|>4,RESET",
	"title":                       ">Panel,7|V1,,9.1|V2,,1.5|V3,,0.5",
	"text with a number":          "Name,Typ,Note|V1,9|V2,1|>Spare,,4.5",
	"anything else":               "Name,Typ,Note|V1,9|V2,1|>,,4.5",
}

func TestEachRuleDecidesItsRow(t *testing.T) {
	for _, rule := range rowRules {
		lines := strings.Split(ruleCases[rule.name], "|")
		line := 1 + slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, ">") })
		if line == 0 {
			t.Errorf("the rule %q has no case", rule.name)
			continue
		}
		table, err := readText("t", strings.Replace(strings.Join(lines, "\n"), ">", "", 1), pins.prepared(Options{}))
		if err != nil {
			t.Fatal(rule.name, err)
		}
		at := slices.IndexFunc(table.Rows, func(r Row) bool { return r.Line == line })
		if removed := at < 0; removed || rule.byWords != nil {
			if !removed || !strings.Contains(strings.Join(table.Notes, ""), rule.name) {
				t.Errorf("%q did not remove line %d of %q", rule.name, line, lines)
			}
			continue
		}
		if rule.as == asMerged { // only a workbook has such cells
			table.Rows[at].cells[0].copy, table.Rows[at].cells[1].copy = true, true
		}
		p := table.findPattern()
		if got := (&facts{pattern: &p, Row: table.Rows[at], index: at}).rule(); got.name != rule.name {
			t.Errorf("%q decides line %d of %q; want %q", got.name, line, lines, rule.name)
		}
	}
}
