package read

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

func account(l table.Ledger) string {
	var lines []string
	for _, row := range l.Rows {
		line := fmt.Sprint(row[0].Line)
		for _, e := range row {
			line += fmt.Sprintf(" %d:%s=%s/%s", e.Column, e.Text, e.State, e.As)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func TestLedgerShowsEveryCell(t *testing.T) {
	var got string
	o := table.Options{Ledger: func(l table.Ledger) { got = account(l) }}
	_, err := targets("Panel\n# made up\nPin,Name,Typ,Old\n1,V1,9.1,9.0\n2,GND\n3,V2,1.5\nTotal,,10.6\n", o)
	if want := `1 1:Panel=skipped/title
2 1:# made up=skipped/comment
3 1:Pin=used/header 2:Name=used/header 3:Typ=used/header 4:Old=used/header
4 1:1=skipped/pin 2:V1=used/channel 3:9.1=used/voltage 4:9.0=guessed/left out
5 1:2=skipped/known rail 2:GND=skipped/known rail
6 1:3=skipped/pin 2:V2=used/channel 3:1.5=used/voltage
7 1:Total=skipped/total 3:10.6=skipped/total`; err != nil || got != want {
		t.Errorf("%v\n%s", err, got)
	}
	_, err = targets("V1,V2,V3\n9.1,5.O,1.5\n", o)
	if at, ok := errors.AsType[*table.Error](err); !ok || at.Line != 2 || at.Column != 2 || !strings.HasSuffix(got, "2 1:9.1=used/voltage 2:5.O=refused/voltage 3:1.5=/") {
		t.Errorf("%v\n%s", err, got)
	}
}

// A reader that forgets a column cannot succeed.
func TestWhatAReaderLeavesIsRefused(t *testing.T) {
	_, err := table.Read(file(cleanCell), cellSchema, table.Options{}, func(t *table.Table) error {
		rows, err := t.Data()
		for _, r := range rows {
			_, err = t.Number(r, voltage, units.Volt, units.Volt)
		}
		return err
	})
	if err == nil || !strings.HasPrefix(err.Error(), `t:2: "0.002" is neither`) {
		t.Error(err)
	}
}
