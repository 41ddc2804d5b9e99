package vocab

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/words"
)

// Labels of rows, as [Squeeze] gives them. A family is a label without its number.
var (
	gammaFamilies = []string{
		"V", "VREF", "REF", "VR", "GM", "VGM", "GMA", "VGMA", "GAM", "VGAM", "GAMA", "VGAMA", "GAMMA", "VGAMMA", "VOUT",
	}
	// In these the number is a grey level.
	greyFamilies = []string{"VH", "VL", "VP", "VN", "VGMP", "VGMN", "VGP", "VGN"}
	// These may be other pins: CH0 may be a data lane.
	weakFamilies = []string{"", "OUT", "CH", "CHANNEL"}
	// These count in letters, as in OUTA.
	letteredFamilies = []string{"OUT", "VOUT"}

	// A supply or a VCOM may have a digit after it.
	supplies = []string{"AVDD", "VDDA", "VDA"}
	vcoms    = []string{"VCOM"}
	vcomPins = []string{"VCOMIN", "VCOMOUT", "VCOMDC", "OUTCOM"}

	rails = []string{"NC", "N/C", "VON", "VCI", "VSP", "VSN"}
	// Any label that starts so is a rail.
	railStarts = []string{
		"GND", "AGND", "DGND", "PGND", "VGND", "VSS", "AVSS", "DVSS", "VGH", "VGL", "VGG", "VEE", "AVEE", "VOFF",
		"VDD", "DVDD", "HVDD", "HAVDD", "VCC", "IOVCC", "VLED",
	}
)

// A Kind is what a label says that its row is.
type Kind uint8

// The kinds of label.
const (
	Unknown   Kind = iota
	Gamma          // V1, GMA1, OUTA
	WeakGamma      // a gamma label, unless the table has plainer ones
	Supply
	VCOM
	OtherRail
	UnusedOutput    // in tapgen's own CSV
	ControlRegister // there too
)

// IsGamma reports whether the kind is one of a gamma voltage.
func (k Kind) IsGamma() bool { return k == Gamma || k == WeakGamma }

// IsRail reports whether the kind is a known one of something else.
func (k Kind) IsRail() bool { return k >= Supply }

// A Label is the name of a row, understood. An unknown one has its Family and Number too, if it
// is letters and a number.
type Label struct {
	Kind   Kind
	Family string
	Number int
	ByRow  bool // the number gives no order, so the rows do
}

const (
	maxLabel, maxDigits = 24, 5
	letters             = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

var (
	twoNumbers = lazy.Regexp(`\d[ ._]+\d`)
	dashed     = lazy.Regexp(`^([A-Z]+)-(\d)`)
	separators = strings.NewReplacer(" ", "", "_", "", ".", "", "#", "")
)

// Squeeze returns a label in upper case, without what may stand between its letters and its number.
func Squeeze(text string) string {
	name := separators.Replace(strings.ToUpper(text))
	if strings.Contains(name, "-") {
		return dashed().ReplaceAllString(name, "$1$2")
	}
	return name
}

// Same reports whether two labels are one name. "V1 9" and "V3.3" are not V19 and V33.
func Same(known, text string) bool {
	return Squeeze(known) == Squeeze(text) && !twoNumbers().MatchString(text)
}

// ParseLabel understands the name of a row.
func ParseLabel(text string) Label {
	if text == "" || len(text) > maxLabel {
		return Label{}
	}
	name := Squeeze(text)
	if kind := railKind(name); kind != Unknown {
		return Label{Kind: kind}
	}
	if stem, letter := cutLast(name, letters); letter != 0 && slices.Contains(letteredFamilies, stem) {
		return Label{Kind: Gamma, Family: stem + "A", Number: int(letter)}
	}
	stem, polarity := cutLast(name, "HLPN+-")
	digits := strings.TrimLeft(stem, letters)
	number, err := strconv.ParseUint(digits, 10, 32)
	if err != nil || len(digits) > maxDigits {
		return Label{}
	}
	l := Label{Family: strings.TrimSuffix(stem, digits), Number: int(number)}
	l.ByRow = polarity != 0 || slices.Contains(greyFamilies, l.Family)
	switch {
	case name != text && twoNumbers().MatchString(text), l.Family == "" && name != text:
		return Label{}
	case slices.Contains(gammaFamilies, l.Family), slices.Contains(greyFamilies, l.Family):
		l.Kind = Gamma
	case slices.Contains(weakFamilies, l.Family):
		l.Kind = WeakGamma
	}
	return l
}

func railKind(name string) Kind {
	stem, _ := cutLast(name, "0123456789")
	switch {
	case slices.Contains(supplies, stem):
		return Supply
	case slices.Contains(vcoms, stem), slices.Contains(vcomPins, name):
		return VCOM
	case slices.Contains(rails, name),
		slices.ContainsFunc(railStarts, func(start string) bool { return strings.HasPrefix(name, start) }):
		return OtherRail
	case strings.EqualFold(name, words.Unused):
		return UnusedOutput
	case strings.EqualFold(name, words.Control):
		return ControlRegister
	}
	return Unknown
}

// cutLast takes off the last character, if it is one of those given.
func cutLast(name, characters string) (stem string, last byte) {
	if n := len(name) - 1; n > 0 && strings.IndexByte(characters, name[n]) >= 0 {
		return name[:n], name[n]
	}
	return name, 0
}

// LooksLikeRail reports whether a label is a V and letters, as rails are named.
func LooksLikeRail(text string) bool {
	name := Squeeze(text)
	return len(name) > 1 && name[0] == 'V' && strings.Trim(name, letters) == ""
}

// ResemblesRail reports whether text could be a mistyped name of the supply or of VCOM.
func ResemblesRail(text string) bool {
	return Resembles(text, supplies[0]) || Resembles(text, vcoms[0])
}

// Resembles reports whether text could be a mistyped label of the family: the family and a digit
// with something after them, or its letters with one lost, added or changed.
func Resembles(text, family string) bool {
	name := Squeeze(text)
	if rest, ok := strings.CutPrefix(name, family); ok && family != "" && strings.IndexAny(rest, "0123456789") == 0 {
		return true
	}
	const shortestFamily = 3 // any two letters are one slip from any other two
	if len(family) < shortestFamily || name == family {
		return false
	}
	stem, shared := []byte(strings.TrimRight(name, "0123456789")), 0
	for _, letter := range []byte(family) {
		if i := slices.Index(stem, letter); i >= 0 {
			shared, stem[i] = shared+1, 0
		}
	}
	return shared >= max(len(family), len(stem))-1
}
