package chip

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/host/v3/sysfs"
)

// System opens Linux's device files. It loads none of periph's drivers, which would look at other devices.
type System struct{}

// device returns the numbers in the name of a device file, after any link.
func device(path, pattern, example string) (numbers []int, err error) {
	file, err := filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("there is no such bus; check its number, and that it is switched on and its driver (i2c-dev or spidev) loaded")
	}
	m := regexp.MustCompile(pattern).FindStringSubmatch(file)
	if m == nil {
		return nil, fmt.Errorf("this is no bus of that kind; allowed: one such as %s", example)
	}
	for _, digits := range m[1:] {
		n, _ := strconv.Atoi(digits)
		numbers = append(numbers, n)
	}
	return numbers, nil
}

func whyNotOpen(err error, group string) error {
	if strings.Contains(err.Error(), "permission denied") {
		return fmt.Errorf("no permission to use the bus; join the group that owns it, usually %s", group)
	}
	return fmt.Errorf("the bus cannot be opened (%w); check that its adapter is there", err)
}

func i2cDevice(path string) (numbers []int, err error) {
	return device(path, `^/dev/i2c-(0|[1-9]\d{0,3})$`, "/dev/i2c-1")
}

// I2C opens /dev/i2c-N.
func (System) I2C(path string) (i2c.BusCloser, error) {
	n, err := i2cDevice(path)
	if err != nil {
		return nil, err
	}
	bus, err := sysfs.NewI2C(n[0])
	if err != nil {
		return nil, whyNotOpen(err, "i2c")
	}
	return bus, nil
}

// DriverOwns asks the kernel. It opens /dev/i2c-N again, since periph does not share its descriptor.
func (System) DriverOwns(path string, address int) (bool, error) {
	n, err := i2cDevice(path)
	if err != nil {
		return false, err
	}
	file, err := os.OpenFile(fmt.Sprint("/dev/i2c-", n[0]), os.O_RDWR, 0)
	if err != nil {
		return false, err
	}
	defer file.Close()
	return driverOwns(unix.IoctlSetInt, int(file.Fd()), address)
}

// i2cSlave is I2C_SLAVE of linux/i2c-dev.h. It sets a descriptor's address and sends nothing. It is
// the only request that answers EBUSY for an address that a driver owns; I2C_SLAVE_FORCE does not.
const i2cSlave = 0x0703

func driverOwns(ioctl func(fd int, request uint, value int) error, fd, address int) (bool, error) {
	err := ioctl(fd, i2cSlave, address)
	if errors.Is(err, unix.EBUSY) {
		return true, nil
	}
	return false, err
}

// SPI opens /dev/spidevB.C.
func (System) SPI(path string) (spi.PortCloser, error) {
	n, err := device(path, `^/dev/spidev(0|[1-9]\d{0,4})\.(0|[1-9]\d{0,2})$`, "/dev/spidev0.0")
	if err != nil {
		return nil, err
	}
	port, err := sysfs.NewSPI(n[0], n[1])
	if err != nil {
		return nil, whyNotOpen(err, "spi")
	}
	return port, nil
}
