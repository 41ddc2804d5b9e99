package own

import (
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/part"
)

// Any bytes give a file, or an error that names it and is well formed.
func FuzzOwnFiles(f *testing.F) {
	const comment = " codes from tapgen, fingerprint 0-0 Chip 0 needs REFH = 9 V and REFL = 0 V. byte order low-first"
	f.Add([]byte("# EL5625" + comment + "\n071C\n9881\n"))
	f.Add([]byte("#!/bin/sh\n# BUF20800" + comment + "\nset -e\ni2ctransfer -y 1 w3@0x74 0x00 0x03 0x01\n"))
	f.Add([]byte("/* EL5226" + comment + " */\nx[N] = {\n{0x74, 2, {0x03, 0x8E}},\n};\n"))
	f.Add([]byte("# tapgen: part=buf12840 fingerprint=0-0 references=0:9 unused=0:OUT1 bank=1 error=junction:settings\n74 10 83 A4\n"))
	f.Add([]byte("channel;pin;code;output_v;error_mv;fingerprint;address;tapgen\ncontrol;C;132;;;;0x75;part=el5625 osc=external\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := Open(read.File{Name: "t", Data: data}, table.Options{}, part.Builtin)
		if err != nil && (!strings.HasPrefix(err.Error(), "t") || strings.Contains(err.Error(), "%!") && !strings.Contains(string(data), "%!")) {
			t.Errorf("%q", err)
		}
	})
}
