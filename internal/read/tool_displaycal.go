package read

import (
	"bytes"
	"encoding/binary"
	"errors"
	"html"
	"strings"
)

// This file takes the ArgyllCMS readings out of a DisplayCAL report, or out of an ICC profile.

// The layout of a profile, from ICC.1: a header, the number of tags, and a table of them.
const (
	iccMarkAt, iccCountAt, iccTableAt = 36, 128, 132
	iccEntryBytes                     = 12 // a tag's name, offset and size
	iccTextHeadBytes                  = 8  // "text", and four zeros
)

var errNoReadings = errors.New("this ICC profile contains no ArgyllCMS readings; give the .ti3 file of the measurement")

// embeddedTI3 returns the .ti3 inside a file, or else the file as it is.
func embeddedTI3(data []byte) ([]byte, error) {
	if len(data) >= iccTableAt && bytes.HasPrefix(data[iccMarkAt:], []byte("acsp")) && bytes.Contains(data, []byte{0}) {
		return ti3OfProfile(data)
	}
	if bytes.HasPrefix(bytes.TrimLeft(data, "\ufeff \t\r\n"), []byte("<")) {
		return ti3OfReport(data)
	}
	return data, nil
}

// ti3OfProfile looks in every text tag: ArgyllCMS writes the same readings to targ, CIED and DevD.
func ti3OfProfile(data []byte) ([]byte, error) {
	count := int64(binary.BigEndian.Uint32(data[iccCountAt:]))
	for i := range min(count, int64(len(data)-iccTableAt)/iccEntryBytes) {
		entry := data[iccTableAt+i*iccEntryBytes:]
		from := int64(binary.BigEndian.Uint32(entry[4:]))
		to := min(from+int64(binary.BigEndian.Uint32(entry[8:])), int64(len(data)))
		if from+iccTextHeadBytes > to {
			continue
		}
		text := data[from+iccTextHeadBytes : to]
		if bytes.HasPrefix(data[from:], []byte("text")) && bytes.HasPrefix(text, []byte("CTI3")) {
			text, _, _ = bytes.Cut(text, []byte{0})
			return text, nil
		}
	}
	return nil, errNoReadings
}

// ti3OfReport takes the field FF_data_in, which has the readings; FF_data_ref has what they should have
// been. The lines keep their numbers.
func ti3OfReport(data []byte) ([]byte, error) {
	name := bytes.Index(data, []byte(`name="FF_data_in"`))
	if name < 0 {
		return data, nil
	}
	input := bytes.LastIndexByte(data[:name], '<')
	_, rest, _ := bytes.Cut(data[input:], []byte(`value="`))
	value, _, closed := bytes.Cut(rest, []byte(`"`))
	text := html.UnescapeString(strings.ToValidUTF8(string(value), "?"))
	if !closed || !isArgyll(text[:min(len(text), toolHead)]) {
		return nil, errors.New("this DisplayCAL report contains no whole ArgyllCMS readings; save the report again")
	}
	linesBefore := bytes.Count(data[:len(data)-len(rest)], []byte("\n"))
	return []byte(strings.Repeat("\n", linesBefore) + text), nil
}
