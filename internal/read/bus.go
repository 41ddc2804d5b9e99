package read

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/lazy"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
	"github.com/tapgen/tapgen/tap"
)

// This file reads back the bus data that `tapgen codes` writes: hex lines, a shell script or a C
// header. Their comments give the part and its conditions; the codes come from the bytes alone.

var (
	saysPart       = lazy.Regexp(`(\S+) codes from tapgen, fingerprint (\S+)`)
	saysReferences = lazy.Regexp(`Chip (\d) needs \S+ = ([\d.]+) V(?: and REFL = ([\d.]+) V|\.)`) // or its supply
	saysSupply     = lazy.Regexp(`Designed for a supply of ([\d.]+) V(, the default)?`)
	saysUnused     = lazy.Regexp(`Unused on chip (\d): ([^.]+)\.`)
	saysSpare      = lazy.Regexp(`(\S+): \(unused\), code`) // all that the first release wrote
	saysOrder      = lazy.Regexp(`byte order (high-first|low-first)`)
	saysMode       = lazy.Regexp(`These bytes are for (\w+) mode`)
	saysBank       = lazy.Regexp(`These bytes are for bank (\d)`)
	saysControl    = lazy.Regexp(`(?m)^control,.*,CONTROL,(\d+),`) // in CSV
	cTransfer      = lazy.Regexp(`\{\s*(\w+)\s*,\s*(\w+)\s*,\s*\{([^{}]*)\}\s*\}|[^\s,]+`)
	shellTransfer  = lazy.Regexp(`^i2ctransfer -y \d+ w(\d+)@(\w+) (.*)$`)
)

const maxBusBytes = 256 << 10

func isBusData(text string) bool {
	start := strings.TrimSpace(text[:min(len(text), 1000)])
	return (strings.HasPrefix(start, "#") || strings.HasPrefix(start, "/")) && strings.Contains(start, " codes from tapgen, fingerprint ")
}

// A transfer is one line of bus data. On I²C the address comes first.
type transfer struct {
	line  int
	bytes []int
}

// decode is the inverse of [part.Bus.Encode], for what follows the address. It tells the mode by the length.
func decode(bus *part.Bus, bytes []int, order part.ByteOrder) (writes []part.Write, mode part.Mode, err error) {
	if bus.Kind == part.SPI {
		word := bytes[0]<<8 | bytes[1]
		return []part.Write{{Register: word >> bus.DataBits, Value: word & (1<<bus.DataBits - 1)}}, "", nil
	}
	first, mode := 0, part.Standard
	if len(bytes)%2 == 1 {
		if first, bytes, mode = bytes[0], bytes[1:], part.Register; len(bytes) > 2 {
			mode = part.Burst
		}
	}
	if len(bytes) == 0 || !slices.Contains(bus.Modes, mode) && !(mode == part.Register && slices.Contains(bus.Modes, part.Burst)) {
		return nil, "", errors.New("these bytes are in no mode that the part has; one may be missing")
	}
	for pair := range slices.Chunk(bytes, 2) {
		high, low := pair[0], pair[1]
		if order == part.LowFirst {
			high, low = low, high
		}
		word := high<<8 | low
		if bus.LatchBit != nil {
			word &^= 1 << *bus.LatchBit
		}
		writes = append(writes, part.Write{Register: first + len(writes), Value: word})
	}
	return writes, mode, nil
}

type busReader struct {
	*Content
	part     *part.Part
	comments string     // as one line
	offset   int        // of the bank
	address  *int       // of a single chip
	spares   [][]string // matches of saysUnused, once they have been looked for
}

func (b *busReader) errorf(line int, format string, args ...any) error {
	return &table.Error{File: b.Name, Line: line, Err: say.Errorf(format, args...)}
}

func (c *Content) readBus(text string, parts Parts) (err error) {
	if len(text) > maxBusBytes {
		return fmt.Errorf("%s: bus data of more than %d kB, which is the limit", c.Name, maxBusBytes>>10)
	}
	b, split := &busReader{Content: c}, (*busReader).lineTransfers
	code, comments := splitHashComments(text)
	if strings.HasPrefix(strings.TrimSpace(text), "/") {
		code, comments = table.StripC(text)
		split = (*busReader).cTransfers
	}
	b.comments = strings.Join(slices.DeleteFunc(strings.Fields(comments), func(word string) bool { return word == "*" }), " ")
	head := saysPart().FindStringSubmatch(b.comments)
	if head == nil {
		return b.errorf(1, "the comment that names the part and the fingerprint is damaged")
	}
	if b.part, err = parts(strings.ToLower(head[1])); err != nil {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	if b.part.Bus == nil {
		return b.errorf(1, "the %s has no bus", strings.ToUpper(b.part.Name))
	}
	c.Saved = &design.Saved{Part: b.part.Name, Settings: design.Settings{Name: c.Name, Fingerprint: show.Text(head[2])}}
	if err := b.readComments(); err != nil {
		return err
	}
	transfers, err := split(b, code)
	for i := 0; i < len(transfers) && err == nil; i++ {
		t := transfers[i]
		if err = b.take(t); err == nil && b.part.Bus.LatchBit != nil && (i == len(transfers)-1 || transfers[i+1].bytes[0] != t.bytes[0]) && t.bytes[len(t.bytes)-2] < 0x80 {
			c.Saved.Settings.Warnings = append(c.Saved.Settings.Warnings, fmt.Sprintf("The chip's last word, on line %d, lacks the latch bit, so these bytes would move no output. Write them again with `tapgen codes`.", t.line))
		}
	}
	return err
}

func splitHashComments(text string) (code, comments string) {
	var kept, removed strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		before, after, _ := strings.Cut(line, "#")
		kept.WriteString(before + "\n")
		removed.WriteString(after + "\n")
	}
	return kept.String(), removed.String()
}

func (b *busReader) readComments() error {
	s := &b.Saved.Settings
	for _, m := range saysReferences().FindAllStringSubmatch(b.comments, -1) {
		highV, err1 := strconv.ParseFloat(m[2], 64)
		lowV, err2 := strconv.ParseFloat(cmp.Or(m[3], "0"), 64)
		if m[1] != strconv.Itoa(len(s.References)) || err1 != nil || err2 != nil || m[3] == "" != b.part.FromSupply() {
			return b.errorf(1, "the comment %s is repeated or damaged", show.Quote(m[0]))
		}
		s.References = append(s.References, tap.Reference{LowV: lowV, HighV: highV})
	}
	if s.References == nil {
		return b.errorf(1, `the comment "Chip 0 needs REFH = … V and REFL = … V" is missing or damaged`)
	}
	m := saysSupply().FindStringSubmatch(b.comments)
	if b.lacksSupply, b.framed = m == nil, framing(b.comments); m != nil && m[2] == "" {
		volts, err := strconv.ParseFloat(m[1], 64)
		if s.SupplyV = &volts; err != nil {
			return b.errorf(1, "the comment %s is damaged", show.Quote(m[0]))
		}
	}
	if bus := b.part.Bus; bus.ByteOrderAssumed != "" && b.framed.ByteOrder == "" {
		return b.errorf(1, "the comment that gives the byte order is missing, and that of the %s is not certain", strings.ToUpper(b.part.Name))
	}
	var err error
	if b.offset, err = b.framed.BankOffset(b.part); err != nil {
		return b.errorf(1, "%w", err)
	}
	if _, finding, failed := strings.Cut(b.comments, "ERROR: "); failed {
		s.Warnings = append(s.Warnings, "The file was written for a design that broke a limit: "+show.Quote(finding)+" Check the saved result, which has all its conditions.")
	}
	s.Notes = append(s.Notes, "The part, the references and the supply are from the comments, and the codes from the bytes. Bus data holds no targets, loads or ambient.")
	return nil
}

// framing returns the mode, the byte order and the bank that tapgen's notes state.
func framing(notes string) (o design.BusOptions) {
	if m := saysOrder().FindStringSubmatch(notes); m != nil {
		o.ByteOrder = part.ByteOrder(m[1])
	}
	if m := saysBank().FindStringSubmatch(notes); m != nil {
		o.Bank = new(int(m[1][0] - '0'))
	}
	if m := saysMode().FindStringSubmatch(notes); m != nil {
		o.Mode = part.Mode(m[1])
	}
	return o
}

// numbers reads bytes, or one word of two. In C and for i2ctransfer the base is 0.
func (b *busReader) numbers(line, base int, texts ...string) (t transfer, err error) {
	t.line = line
	for _, text := range texts {
		word := b.part.Bus.Kind == part.SPI
		n, err := strconv.ParseUint(text, base, 16)
		switch {
		case word && (err != nil || len(texts) > 1 || base == 16 && len(text) != 4):
			return t, b.errorf(line, "%s is not a 16-bit word", show.Quote(strings.Join(texts, " ")))
		case word:
			t.bytes = append(t.bytes, int(n>>8))
		case err != nil || n > 0xFF:
			return t, b.errorf(line, "%s is not a byte", show.Quote(text))
		}
		t.bytes = append(t.bytes, int(n&0xFF))
	}
	return t, nil
}

// counted reads an I²C write that states its own length.
func (b *busReader) counted(line int, address, length string, bytes []string) (transfer, error) {
	if length != strconv.Itoa(len(bytes)) {
		return transfer{}, b.errorf(line, "the length is %s, but %s follow", show.Quote(length), show.Count(len(bytes), "byte"))
	}
	return b.numbers(line, 0, append([]string{address}, bytes...)...)
}

func (b *busReader) lineTransfers(code string) (transfers []transfer, err error) {
	for i, line := range strings.Split(code, "\n") {
		var t transfer
		fields := strings.Fields(line)
		switch m := shellTransfer().FindStringSubmatch(strings.Join(fields, " ")); {
		case len(fields) == 0 || fields[0] == "set":
			continue
		case m != nil:
			t, err = b.counted(i+1, m[2], m[1], strings.Fields(m[3]))
		default:
			t, err = b.numbers(i+1, 16, fields...)
		}
		if transfers = append(transfers, t); err != nil {
			return nil, err
		}
	}
	return transfers, nil
}

func (b *busReader) cTransfers(code string) (transfers []transfer, err error) {
	before, rest, _ := strings.Cut(code, "] = {")
	line := 1 + strings.Count(before, "\n")
	body, after, closed := strings.Cut(rest, "};")
	if !closed || strings.Contains(after, "{") {
		return nil, b.errorf(line, "expected one array, from `] = {` to `};`")
	}
	from := 0
	for _, at := range cTransfer().FindAllStringSubmatchIndex(body, -1) {
		var t transfer
		if line, from = line+strings.Count(body[from:at[0]], "\n"), at[0]; at[2] < 0 {
			t, err = b.numbers(line, 0, body[at[0]:at[1]])
		} else {
			t, err = b.counted(line, body[at[2]:at[3]], body[at[4]:at[5]], strings.Fields(strings.ReplaceAll(body[at[6]:at[7]], ",", " ")))
		}
		if transfers = append(transfers, t); err != nil {
			return nil, err
		}
	}
	if m := saysCount().FindStringSubmatch(before); m != nil && m[1] != strconv.Itoa(len(transfers)) {
		return nil, b.errorf(1+strings.Count(before, "\n"), "the array is declared with %s elements, but has %d", m[1], len(transfers))
	}
	return transfers, nil
}

var saysCount = lazy.Regexp(`_(?:WORD|TRANSFER)_COUNT (\d+)`)

// take adds the settings of one transfer.
func (b *busReader) take(t transfer) error {
	bus, s, chip := b.part.Bus, &b.Saved.Settings, 0
	if bus.Kind == part.I2C {
		var err error
		if chip, err = b.chipAt(t); err != nil {
			return err
		}
		t.bytes = t.bytes[1:]
	}
	writes, mode, err := decode(bus, t.bytes, b.framed.ByteOrder)
	if err != nil {
		return b.errorf(t.line, "%w", err)
	}
	if b.framed.Mode == "" || b.framed.Mode == part.Register && mode == part.Burst {
		b.framed.Mode = mode
	} else if (b.framed.Mode == part.Standard) != (mode == part.Standard) {
		return b.errorf(t.line, "these bytes are in %s mode, but the file is for %s mode; one may be missing", mode, b.framed.Mode)
	}
	pins := registers(b.part)
	for _, w := range writes {
		at := slices.IndexFunc(pins, func(p part.Pin) bool { return p.Register+b.offset == w.Register })
		switch {
		case bus.Control != nil && w.Register == bus.Control.Register:
			setControl(&b.framed, bus.Control, w.Value)
		case at < 0 || len(s.Outputs) > maxSettings:
			return b.errorf(t.line, "the %s has no output in register %d of this bank, or it is written again", strings.ToUpper(b.part.Name), w.Register)
		default:
			pin := pins[at].Name
			s.Outputs = append(s.Outputs, design.Setting{Label: pin, Pin: pin, Chip: chip, Code: w.Value, Unused: b.unused(chip, pin), Line: t.line})
		}
	}
	return nil
}

// chipAt returns the chip that an I²C write goes to. A single one may be at any of the part's addresses.
func (b *busReader) chipAt(t transfer) (int, error) {
	s, addresses := &b.Saved.Settings, b.part.Bus.Addresses
	chip := slices.Index(addresses, t.bytes[0])
	switch {
	case chip < 0:
		return 0, b.errorf(t.line, "the address is 0x%02X; allowed for the %s: %#x", t.bytes[0], strings.ToUpper(b.part.Name), addresses)
	case len(s.References) > 1:
		return chip, nil
	case b.address == nil:
		if b.address = new(t.bytes[0]); chip > 0 {
			b.Saved.Options.I2CAddress = b.address
		}
	case *b.address != t.bytes[0]:
		return 0, b.errorf(t.line, "a second address, 0x%02X, but the comments give references for one chip", t.bytes[0])
	}
	return 0, nil
}

func (b *busReader) unused(chip int, pin string) bool {
	if b.spares == nil {
		b.spares = append([][]string{}, saysUnused().FindAllStringSubmatch(b.comments, -1)...)
		for _, m := range saysSpare().FindAllStringSubmatch(b.comments, -1) {
			if len(b.Saved.Settings.References) == 1 {
				b.spares = append(b.spares, []string{"", "0", m[1]})
			}
		}
	}
	return slices.ContainsFunc(b.spares, func(m []string) bool {
		return m[1] == strconv.Itoa(chip) && strings.Contains(", "+m[2]+",", " "+pin+",")
	})
}

// setControl is the inverse of [part.Control.Value].
func setControl(o *design.BusOptions, c *part.Control, value int) {
	if o.Oscillator, o.BandgapTrimMV = "internal", new(0.0); value>>c.ExternalOscBit&1 == 1 {
		o.Oscillator = "external"
	}
	for bit, mv := range c.TrimMV {
		*o.BandgapTrimMV += mv * float64(value>>bit&1)
	}
}
