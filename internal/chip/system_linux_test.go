package chip

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/tapgen/tapgen/part"
)

func TestAnswersOfTheIoctl(t *testing.T) {
	for _, c := range []struct {
		answer error
		owned  bool
		err    error
	}{
		{nil, false, nil},
		{unix.EBUSY, true, nil},
		{unix.EINVAL, false, unix.EINVAL},
		{unix.ENOTTY, false, unix.ENOTTY},
		{unix.ENODEV, false, unix.ENODEV},
		{unix.EINTR, false, unix.EINTR},
	} {
		calls := 0
		ioctl := func(fd int, request uint, value int) error {
			calls++
			if got, want := [3]int{fd, int(request), value}, [3]int{7, 0x0703, 0x75}; got != want {
				t.Errorf("the ioctl got %#x, want %#x", got, want)
			}
			return c.answer
		}
		owned, err := driverOwns(ioctl, 7, 0x75)
		if owned != c.owned || !errors.Is(err, c.err) || calls != 1 {
			t.Errorf("%v gives %v and %v, after %d calls", c.answer, owned, err, calls)
		}
	}
}

func TestAPathThatIsNoBusIsNeverFree(t *testing.T) {
	file := filepath.Join(t.TempDir(), "i2c-1")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{file, file + "0"} {
		if checkFree(System{}, path, 0x74) == nil {
			t.Errorf("0x74 is free on %s", path)
		}
	}
}

// The table of causes goes by text, so it is held to the system's own.
func TestCausesOfTheSystemsErrors(t *testing.T) {
	for _, c := range []struct {
		bus            part.BusKind
		errno          unix.Errno
		want           string
		mayHaveWritten bool
	}{
		{part.I2C, unix.ENXIO, "no acknowledge", true},
		{part.I2C, unix.EOPNOTSUPP, "SMBus", false},
		{part.I2C, unix.EREMOTEIO, "no acknowledge", true},
		{part.I2C, unix.EIO, "no acknowledge", true},
		{part.I2C, unix.ETIMEDOUT, "CP2112", true},
		{part.I2C, unix.EAGAIN, "another master", true},
		{part.I2C, unix.EPROTO, "protocol error; check the wiring", true},
		{part.SPI, unix.ETIMEDOUT, "SPI adapter", true},
		{part.SPI, unix.EIO, "input/output error; check the wiring", true},
		{part.SPI, unix.ENXIO, "address; check the wiring", true},
		{part.SPI, unix.EOPNOTSUPP, "not supported; check the wiring", true},
	} {
		err := explain(c.bus, fmt.Errorf("sysfs: %v", c.errno))
		if !strings.Contains(err.Error(), c.want) || mayHaveWritten(err) != c.mayHaveWritten {
			t.Errorf("%s, %v: %v; may have written: %v", c.bus, c.errno, err, mayHaveWritten(err))
		}
	}
}
