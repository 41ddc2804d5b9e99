package panel

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Tone is the wanted light for each grey level. The zero value is a power law of 2.2.
type Tone struct {
	name  string // of a standard curve
	gamma float64
}

// ParseTone reads "srgb", "bt1886", "dicom", or the exponent of a power law from 1 to 4.
func ParseTone(text string) (Tone, error) {
	name := strings.ReplaceAll(strings.ToLower(text), "bt.", "bt")
	if name == "srgb" || name == "bt1886" || name == "dicom" {
		return Tone{name: name}, nil
	}
	if gamma, err := strconv.ParseFloat(text, 64); err == nil && gamma >= 1 && gamma <= 4 {
		return Tone{gamma: gamma}, nil
	}
	return Tone{}, fmt.Errorf("tone curve %q; allowed: an exponent from 1 to 4, srgb, bt1886, dicom", text)
}

// IsDICOM reports whether the curve is that of DICOM PS3.14, which needs luminance in cd/m².
func (t Tone) IsDICOM() bool { return t.name == "dicom" }

func (t Tone) exponent() float64 {
	if t.gamma == 0 {
		return 2.2
	}
	return t.gamma
}

// String returns the text that [ParseTone] reads.
func (t Tone) String() string {
	if t.name != "" {
		return t.name
	}
	return strconv.FormatFloat(t.exponent(), 'g', -1, 64)
}

// light returns the wanted light, as a share of white, for a signal from 0 to 1 on a panel
// whose black is the given share of white.
func (t Tone) light(signal, black float64) float64 {
	var share float64
	switch {
	case t.name == "bt1886": // ITU-R BT.1886, Annex 1
		floor := max(black, 0)
		lift := math.Pow(floor, 1/2.4)
		share = (math.Pow(lift+(1-lift)*signal, 2.4) - floor) / (1 - floor)
	case t.name == "srgb" && signal <= 0.04045: // IEC 61966-2-1
		share = signal / 12.92
	case t.name == "srgb":
		share = math.Pow((signal+0.055)/1.055, 2.4)
	default:
		share = math.Pow(signal, t.exponent())
	}
	return black + (1-black)*share
}
