//go:build !linux

package chip

import (
	"errors"

	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/spi"
)

// System has no buses here.
type System struct{}

var errNoBuses = errors.New("tapgen reaches I²C and SPI on Linux only; `tapgen codes` gives the bytes for your own adapter")

// I2C fails.
func (System) I2C(string) (i2c.BusCloser, error) { return nil, errNoBuses }

// DriverOwns fails.
func (System) DriverOwns(string, int) (bool, error) { return false, errNoBuses }

// SPI fails.
func (System) SPI(string) (spi.PortCloser, error) { return nil, errNoBuses }
