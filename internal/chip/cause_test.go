package chip_test

import (
	"regexp"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/part"
)

func TestEachAdapterGetsItsCause(t *testing.T) {
	one := []uint16{0x74}
	const nothing = `\)\. No output was written\.$`
	for name, c := range map[string]struct {
		board   chiptest.Board
		targets int
		want    string
	}{
		"SMBus, at a write": {
			chiptest.Board{Part: "el5226", Adapter: chiptest.SMBusOnly, Addresses: one}, 4,
			"at 0x74 on /dev/x: .*only SMBus; use an adapter.*" + nothing,
		},
		"SMBus, at the probe": {
			chiptest.Board{Part: "buf16821", Adapter: chiptest.SMBusOnly, Addresses: one}, 4,
			"only SMBus.*" + nothing,
		},
		"CP2112, at the probe": {
			chiptest.Board{Part: "buf20800", Adapter: chiptest.CP2112}, 4,
			": no acknowledge, which a CP2112 .*address pin.*SDA.*" + nothing,
		},
		"CP2112, at a write": {
			chiptest.Board{Part: "el5226", Adapter: chiptest.CP2112}, 4,
			"CP2112.*In doubt: OUTA",
		},
		"no chip": {
			chiptest.Board{Part: "el5226", Adapter: chiptest.Precise}, 4,
			": no acknowledge;.*In doubt: OUTA",
		},
		"no second chip": {
			chiptest.Board{Part: "el5226", Adapter: chiptest.Precise, Addresses: one, Standard: true}, 18,
			`at 0x75 .*Already written: 0:OUTA, .*0:OUTJ\. In doubt: 1:OUTA`,
		},
		"chip lost between two words": {
			chiptest.Board{Part: "buf12840", Adapter: chiptest.Precise, Addresses: one, BreakAfter: 7}, 4,
			`Already written: OUT0, OUT1\. In doubt: OUT2\. This chip's outputs move only with its last word\.$`,
		},
		"chip lost within a word": {
			chiptest.Board{Part: "buf12840", Adapter: chiptest.Precise, Addresses: one, BreakAfter: 8}, 4,
			`Already written: OUT0, OUT1\. In doubt: OUT2\.`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.board.T = t
			_, err := chip.Send(&c.board, "/dev/x", encoded(c.board.Part, c.targets, design.BusOptions{}))
			wantFault(t, err, c.want)
		})
	}
}

func TestFetchNamesAnSMBusAdapter(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "buf20800", Adapter: chiptest.SMBusOnly}
	err := chip.Fetch(board, "/dev/x", must(part.Builtin("buf20800")), []int{0x74}, 0, []design.Setting{{Pin: "OUT1"}})
	wantFault(t, err, "reading OUT1: .*only SMBus")
}

func TestATimeOutOnSPISaysNothingOfI2C(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "el5625", BreakAfter: 2}
	_, err := chip.Send(board, "/dev/x", encoded("el5625", 4, design.BusOptions{}))
	wantFault(t, err, "SPI adapter.*timed out")
	if regexp.MustCompile("SDA|SCL|CP2112|acknowledge").MatchString(err.Error()) {
		t.Error(err)
	}
}
