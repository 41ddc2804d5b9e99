package own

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
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/released"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/stamp"
	"github.com/tapgen/tapgen/part"
)

// This file reads back the bus data that `tapgen codes` writes: hex lines, a shell script or a C
// header. Their stamp gives the part and its conditions; the codes come from the bytes alone.

var (
	cTransfer     = lazy.Regexp(`\{\s*(\w+)\s*,\s*(\w+)\s*,\s*\{([^{}]*)\}\s*\}|[^\s,]+`)
	declaredCount = lazy.Regexp(`_(?:WORD|TRANSFER)_COUNT (\d+)`)
	shellTransfer = lazy.Regexp(`^i2ctransfer -y (\d+) w(\d+)@(\w+) (.*)$`)
)

const maxBusBytes = 256 << 10

func isBusData(text string) bool {
	start := strings.TrimSpace(text[:min(len(text), 1000)])
	isComment := strings.HasPrefix(start, "#") || strings.HasPrefix(start, "/")
	return isComment && (strings.Contains(start, stamp.Prefix+" part=") ||
		strings.Contains(start, " codes from tapgen, fingerprint "))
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
		first, bytes, mode = bytes[0], bytes[1:], part.Register
		if len(bytes) > 2 {
			mode = part.Burst
		}
	}
	isBurstOfOne := mode == part.Register && slices.Contains(bus.Modes, part.Burst)
	hasMode := slices.Contains(bus.Modes, mode) || isBurstOfOne
	if len(bytes) == 0 || !hasMode {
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
	*File
	part      *part.Part
	unused    []stamp.Output
	offset    int    // of the bank
	address   *int   // of a single chip
	busNumber string // of a script
}

func (b *busReader) errorf(line int, format string, args ...any) error {
	return &table.Error{File: b.Name, Line: line, Err: say.Errorf(format, args...)}
}

func (f *File) readBus(text string, parts Parts) (err error) {
	if len(text) > maxBusBytes {
		return fmt.Errorf("%s: bus data of more than %d kB, which is the limit", f.Name, maxBusBytes>>10)
	}
	b, split := &busReader{File: f}, (*busReader).lineTransfers
	code, comments := splitHashComments(text)
	if strings.HasPrefix(strings.TrimSpace(text), "/") {
		code, comments = table.StripC(text)
		split = (*busReader).cTransfers
	}
	if err := b.readComments(comments, parts); err != nil {
		return b.errorf(1, "%w", err)
	}
	transfers, err := split(b, code)
	if err != nil {
		return err
	}
	for i, t := range transfers {
		if err := b.take(t); err != nil {
			return err
		}
		if endsChip := i == len(transfers)-1 || transfers[i+1].bytes[0] != t.bytes[0]; endsChip {
			b.expectLatch(t)
		}
	}
	if b.busNumber != "" {
		b.Options = append(b.Options, stamp.Value{Name: "i2c-bus", Value: b.busNumber})
	}
	return nil
}

func (b *busReader) expectLatch(last transfer) {
	if s := &b.Saved.Settings; b.part.Bus.LatchBit != nil && last.bytes[len(last.bytes)-2] < 0x80 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("The chip's last word, on line %d, lacks the latch bit, so these bytes "+
			"would move no output. Write them again with `tapgen codes`.", last.line))
	}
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

// stated returns the stamp among the comments, or else what the sentences of an older file say.
func stated(comments string, parts Parts) (d released.BusData, err error) {
	var stamped, prose []string
	for line := range strings.Lines(comments) {
		line = strings.TrimSpace(strings.TrimLeft(line, " \t*"))
		words, found := strings.CutPrefix(line, stamp.Prefix)
		if found {
			stamped = append(stamped, words)
		} else if stamped != nil && line != "" { // a later line may quote the user
			break
		}
		prose = append(prose, strings.Fields(line)...)
	}
	if stamped == nil {
		return released.ReadBusData(strings.Join(prose, " "), parts)
	}
	d.Stamp, err = stamp.Parse(strings.Join(stamped, " "))
	if err == nil && (d.Fingerprint == "" || d.References == nil) {
		err = errors.New("the field fingerprint or references is missing; write the file again")
	}
	return d, err
}

func (b *busReader) readComments(comments string, parts Parts) error {
	d, err := stated(comments, parts)
	if err != nil {
		return err
	}
	if b.part, err = parts(d.Part); err != nil {
		return err
	}
	name := strings.ToUpper(b.part.Name)
	if b.part.Bus == nil {
		return fmt.Errorf("the %s has no bus", name)
	}
	b.Options, b.LacksSupply, b.unused = d.Options, d.LacksSupply, d.Unused
	b.Saved = &design.Saved{Part: b.part.Name, Options: design.Options{History: &design.History{Findings: d.Findings}}}
	b.Saved.Settings = design.Settings{
		Name: b.Name, Fingerprint: d.Fingerprint, References: d.References, SupplyV: d.SupplyV, CodesSupplyV: d.CodesSupplyV,
		Warnings: d.Warnings,
		Notes: []string{"The codes are from the bytes, and all else from the comments. " +
			"Bus data contains no targets or loads."},
	}
	framing := &b.Saved.Bus
	for _, v := range d.Options { // the bytes cannot be decoded without these
		switch v.Name {
		case "mode":
			framing.Mode = part.Mode(v.Value)
		case "byte-order":
			framing.ByteOrder = part.ByteOrder(v.Value)
		case "bank":
			bank, err := strconv.Atoi(v.Value)
			if err != nil {
				return fmt.Errorf("the bank is %s; allowed: a whole number", show.Quote(v.Value))
			}
			framing.Bank = &bank
		}
	}
	if b.part.Bus.ByteOrderAssumed != "" && framing.ByteOrder == "" {
		return fmt.Errorf("the comment that gives the byte order is missing, and that of the %s is not certain", name)
	}
	b.offset, err = framing.BankOffset(b.part)
	return err
}

// numbers reads bytes, or one word of two. In C and for i2ctransfer the base is 0.
func (b *busReader) numbers(line, base int, texts ...string) (t transfer, err error) {
	t.line = line
	for _, text := range texts {
		word := b.part.Bus.Kind == part.SPI
		n, err := strconv.ParseUint(text, base, 16)
		lacksDigits := base == 16 && len(text) != 4
		isOneWord := err == nil && len(texts) == 1 && !lacksDigits
		switch {
		case word && !isOneWord:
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
		return transfer{}, b.errorf(line, "the length is %s, but %s follow",
			show.Quote(length), show.Count(len(bytes), "byte"))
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
		case m != nil && cmp.Or(b.busNumber, m[1]) != m[1]:
			err = b.errorf(i+1, "this line writes to bus %s, and those before it to bus %s; allowed: one bus", m[1], b.busNumber)
		case m != nil:
			b.busNumber = m[1]
			t, err = b.counted(i+1, m[3], m[2], strings.Fields(m[4]))
		default:
			t, err = b.numbers(i+1, 16, fields...)
		}
		transfers = append(transfers, t)
		if err != nil {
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
		line, from = line+strings.Count(body[from:at[0]], "\n"), at[0]
		if at[2] < 0 {
			t, err = b.numbers(line, 0, body[at[0]:at[1]])
		} else {
			t, err = b.counted(line, body[at[2]:at[3]], body[at[4]:at[5]],
				strings.Fields(strings.ReplaceAll(body[at[6]:at[7]], ",", " ")))
		}
		transfers = append(transfers, t)
		if err != nil {
			return nil, err
		}
	}
	if m := declaredCount().FindStringSubmatch(before); m != nil && m[1] != strconv.Itoa(len(transfers)) {
		return nil, b.errorf(1+strings.Count(before, "\n"), "the array is declared with %s elements, but has %d",
			m[1], len(transfers))
	}
	return transfers, nil
}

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
	writes, mode, err := decode(bus, t.bytes, b.Saved.Bus.ByteOrder)
	if err != nil {
		return b.errorf(t.line, "%w", err)
	}
	if b.Saved.Bus.Mode == "" || b.Saved.Bus.Mode == part.Register && mode == part.Burst {
		b.Saved.Bus.Mode = mode
	} else if (b.Saved.Bus.Mode == part.Standard) != (mode == part.Standard) {
		return b.errorf(t.line, "these bytes are in %s mode, but the file is for %s mode; one may be missing",
			mode, b.Saved.Bus.Mode)
	}
	pins := read.Registers(b.part)
	for _, w := range writes {
		at := slices.IndexFunc(pins, func(p part.Pin) bool { return p.Register+b.offset == w.Register })
		switch {
		case bus.Control != nil && w.Register == bus.Control.Register:
			setControl(&b.Saved.Bus, bus.Control, w.Value)
		case at < 0 || len(s.Outputs) > maxSettings:
			return b.errorf(t.line, "the %s has no output in register %d of this bank, or it is written again",
				strings.ToUpper(b.part.Name), w.Register)
		default:
			pin := pins[at].Name
			s.Outputs = append(s.Outputs, design.Setting{Label: pin, Pin: pin, Chip: chip, Code: w.Value,
				Unused: slices.Contains(b.unused, stamp.Output{Chip: chip, Pin: pin}), Line: t.line})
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
		return 0, b.errorf(t.line, "the address is 0x%02X; allowed for the %s: %#x",
			t.bytes[0], strings.ToUpper(b.part.Name), addresses)
	case len(s.References) > 1:
		return chip, nil
	case b.address == nil:
		b.address = new(t.bytes[0])
		b.Saved.Options.I2CAddress = b.address
	case *b.address != t.bytes[0]:
		return 0, b.errorf(t.line, "a second address, 0x%02X, but the comments give references for one chip", t.bytes[0])
	}
	return 0, nil
}

// setControl is the inverse of [part.Control.Value].
func setControl(o *design.BusOptions, c *part.Control, value int) {
	o.Oscillator, o.BandgapTrimMV = "internal", new(0.0)
	if value>>c.ExternalOscBit&1 == 1 {
		o.Oscillator = "external"
	}
	for bit, mv := range c.TrimMV {
		*o.BandgapTrimMV += mv * float64(value>>bit&1)
	}
}
