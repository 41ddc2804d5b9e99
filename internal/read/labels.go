package read

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read/table"
)

var (
	channelHeading = table.Heading{Role: table.Channel, Names: strings.Fields(
		"symbol channel name pinname signalname signal label channelname ch output gamma reference ref node net " +
			"parameter item 符号 符號 記号 기호 通道 チャンネル 채널 名称 名稱")}
	pinHeading     = table.Heading{Role: table.Pin, Names: strings.Fields("pin pinno pinnumber no number index 引脚 腳位 ピン 핀")}
	currentHeading = table.Heading{Role: current, Unit: units.Milliamp, Names: strings.Fields("current load loadcurrent iout iload ma 电流 電流 전류")}
)

// A kind is what a row's label says the row is.
type kind int

const (
	unknownRow kind = iota
	gammaRow
	// weakGammaRow is a gamma row unless the table has plainer ones: CH0 may be a data lane.
	weakGammaRow
	supplyRow
	vcomRow
	otherRail
	unusedRow  // a spare output in tapgen's own CSV
	controlRow // the control register there
)

type label struct {
	kind   kind
	family string // the label without its number
	number int
	byRow  bool // the number is a grey level, so only the rows give the order
}

var (
	numbered   = regexp.MustCompile(`^([A-Z]*)(\d{1,5})([HLPN+-]?)$`)
	lettered   = lazy.Regexp(`^V?OUT[A-Z]$`)
	supply     = lazy.Regexp(`^(AVDD|VDDA|VDA)\d?$`)
	vcom       = lazy.Regexp(`^(VCOM(\d|IN|OUT|DC)?|OUTCOM)$`)
	rail       = lazy.Regexp(`^([ADPV]?GND|[AD]?VSS|NC$|N/C$|VGH|VGL|VGG|A?VEE|VON$|VOFF|[DH]?VDD|HAVDD|(IO)?VCC|VCI$|VLED|VS[PN]$)`)
	twoNumbers = regexp.MustCompile(`\d[ ._]+\d`) // "V1 9" and "V3.3" are not V19 and V33
	railLike   = lazy.Regexp(`^V[A-Z]+$`)
	separator  = strings.NewReplacer(" ", "", "_", "", ".", "", "#", "")
	dashed     = lazy.Regexp(`^([A-Z]+)-(\d)`)

	gammaFamilies = strings.Fields("V VREF REF VR GM VGM GMA VGMA GAM VGAM GAMA VGAMA GAMMA VGAMMA VOUT")
	greyFamilies  = strings.Fields("VH VL VP VN VGMP VGMN VGP VGN")
	weakFamilies  = []string{"", "OUT", "CH", "CHANNEL"}
)

func squeeze(text string) string {
	name := separator.Replace(strings.ToUpper(text))
	if strings.Contains(name, "-") {
		return dashed().ReplaceAllString(name, "$1$2")
	}
	return name
}

func parseLabel(text string) label {
	if text == "" || len(text) > 24 {
		return label{}
	}
	name := squeeze(text)
	if m := numbered.FindStringSubmatch(name); m != nil && (m[1] != "" || name == text) && !twoNumbers.MatchString(text) {
		number, _ := strconv.Atoi(m[2])
		grey := slices.Contains(greyFamilies, m[1])
		if grey || slices.Contains(gammaFamilies, m[1]) {
			return label{gammaRow, m[1], number, grey || m[3] != ""}
		}
		if slices.Contains(weakFamilies, m[1]) {
			return label{weakGammaRow, m[1], number, m[3] != ""}
		}
	}
	switch {
	case lettered().MatchString(name):
		return label{kind: gammaRow, family: name[:len(name)-1] + "A", number: int(name[len(name)-1])}
	case supply().MatchString(name):
		return label{kind: supplyRow}
	case vcom().MatchString(name):
		return label{kind: vcomRow}
	case rail().MatchString(name):
		return label{kind: otherRail}
	case strings.EqualFold(text, words.Unused):
		return label{kind: unusedRow}
	case strings.EqualFold(text, words.Control):
		return label{kind: controlRow}
	}
	return label{}
}

// IsGammaLabel reports whether a cell is a usual name of a gamma voltage.
func IsGammaLabel(cell string) bool {
	if cell == "" || cell[0]|0x20 < 'c' || cell[0]|0x20 > 'v' { // a quick way out for most cells
		return false
	}
	l := parseLabel(cell)
	return l.kind == gammaRow || l.kind == weakGammaRow
}

// resembles reports whether text could be a slip of the pen for a label of the family.
func resembles(text, family string) bool {
	name := squeeze(text)
	if rest, ok := strings.CutPrefix(name, family); ok && family != "" && rest != "" && rest[0] >= '0' && rest[0] <= '9' {
		return true
	}
	stem := []byte(strings.TrimRight(name, "0123456789"))
	if len(family) < 3 || len(stem) > len(family)+1 || len(stem) < len(family)-1 || name == family {
		return false
	}
	shared := 0
	for _, letter := range []byte(family) {
		if i := slices.Index(stem, letter); i >= 0 {
			shared, stem[i] = shared+1, 0
		}
	}
	return shared >= max(len(family), len(stem))-1
}

// labelText returns a label as it will be shown, without the quote that kept a spreadsheet from
// taking it for a formula.
func labelText(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune(show.Quoted, rune(cell[1])) {
		cell = cell[1:]
	}
	return show.Text(cell)
}

// A labelled row is one that has been classified.
type labelled struct {
	table.Row
	label
	name   string
	unused bool   // a setting is marked so
	titled string // the value, if the row is a title that states a rail
}

// labelRole returns the column that labels the rows, which a bare list of values lacks.
func labelRole(t *table.Table) table.Role {
	if t.Has(table.Channel) {
		return table.Channel
	}
	return table.Pin
}

func hasLabels(t *table.Table) bool { return t.Has(labelRole(t)) }

// isSectionHeading recognises a line such as "Positive polarity" between rows.
func isSectionHeading(r table.Row) bool {
	text := strings.ToLower(r.Text())
	return len(text) < 80 && sectionWords().MatchString(text)
}

var sectionWords = lazy.Regexp(`^(positive|negative|upper|lower):?$|\b(polarity|half|side|section|outputs|references|voltages)\b|极性|極性|극성|:$`)

// warnOddLabels warns of labels that break the family of the others, which then gives no order.
func warnOddLabels(t *table.Table, rows []labelled) {
	families := map[string]int{}
	for _, r := range rows {
		if r.kind == gammaRow || r.kind == weakGammaRow {
			families[r.family]++
		}
	}
	for family, n := range families {
		for _, r := range rows {
			if 2*n > len(rows) && !r.byRow && r.kind != unusedRow && (r.family != family || r.kind == unknownRow) {
				t.Guess(r.Row, labelRole(t), "%s on %s is not like the other labels, so the rows were taken in their order. Correct it, or delete the row.", show.Quote(r.name), t.Where(r.Row, labelRole(t)))
			}
		}
	}
}

// byChannel puts rows in the order of their channel numbers, if they are all of one family;
// otherwise the rows' own order stands.
func byChannel(t *table.Table, rows []labelled) error {
	for _, r := range rows {
		if r.kind != gammaRow && r.kind != weakGammaRow || r.byRow || r.family != rows[0].family {
			return nil
		}
	}
	slices.SortStableFunc(rows, func(a, b labelled) int { return cmp.Compare(a.number, b.number) })
	for i := 1; i < len(rows); i++ {
		if rows[i].number == rows[i-1].number {
			return t.CellErrorf(rows[i].Row, labelRole(t), "channel %s is repeated, first on line %d; allowed: each channel once", show.Quote(rows[i].name), rows[i-1].Line)
		}
	}
	return nil
}

func isNumber(cell string) bool {
	_, ok := units.Parse(cell)
	return ok
}
