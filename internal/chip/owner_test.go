package chip_test

import (
	"errors"
	"regexp"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/chip"
	"github.com/tapgen/tapgen/internal/chip/chiptest"
	"github.com/tapgen/tapgen/part"
)

func wantFault(t *testing.T, err error, pattern string) {
	t.Helper()
	_, isFault := errors.AsType[*chip.Fault](err)
	if !isFault || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got %v; want a fault that matches %s", err, pattern)
	}
}

func TestNoTransferUnlessEveryAddressIsFree(t *testing.T) {
	first, second := []uint16{0x74}, []uint16{0x75}
	const owned = " on /dev/x: a kernel driver owns this address.*check the bus number.*unbind"
	for name, c := range map[string]struct {
		board chiptest.Board
		want  string
	}{
		"first owned":  {chiptest.Board{Addresses: second, Expanders: first}, "at 0x74" + owned},
		"second owned": {chiptest.Board{Addresses: first, Expanders: second}, "at 0x75" + owned},
		"no answer": {
			chiptest.Board{Addresses: []uint16{0x74, 0x75}, OwnerError: errors.New("no such device")},
			`at 0x74 on /dev/x: the kernel did not say .*\(no such device\); check`,
		},
	} {
		refuses := func(partName string, use func(chip.Ports) error) {
			t.Run(name+"/"+partName, func(t *testing.T) {
				board := c.board
				board.T, board.Part = t, partName
				wantFault(t, use(&board), c.want+`.*\. Nothing was written or read\.$`)
				if board.Transfers > 0 || board.Closed != board.Opened {
					t.Errorf("%d transfers; opened %d times, closed %d", board.Transfers, board.Opened, board.Closed)
				}
			})
		}
		for _, partName := range []string{"el5226", "el5326", "buf12840", "buf16821"} {
			refuses(partName, func(ports chip.Ports) error {
				_, err := chip.Send(ports, "/dev/x", encoded(partName, 18, design.BusOptions{}))
				return err
			})
		}
		refuses("buf16821", func(ports chip.Ports) error {
			outputs := []design.Setting{{Pin: "OUT1"}, {Chip: 1, Pin: "OUT1"}}
			return chip.Fetch(ports, "/dev/x", must(part.Builtin("buf16821")), []int{0x74, 0x75}, 0, outputs)
		})
	}
}

func TestADriverAtAnotherAddressIsNoObstacle(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "buf12840", Addresses: []uint16{0x74}, Expanders: []uint16{0x75}}
	if _, err := chip.Send(board, "/dev/x", encoded("buf12840", 4, design.BusOptions{})); err != nil {
		t.Error(err)
	}
}

// The part has both addresses, so the guard alone would let this through.
func TestAnAddressThatWasNotCheckedIsNotCalled(t *testing.T) {
	board := &chiptest.Board{T: t, Part: "buf12840", Addresses: []uint16{0x74}, Expanders: []uint16{0x75}}
	r := encoded("buf12840", 4, design.BusOptions{})
	r.Program.Transfers[0].Address = new(0x75)
	_, err := chip.Send(board, "/dev/x", r)
	wantFault(t, err, "0x75 is no address of this design")
}
