package read

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/internal/read/table"
)

// sweepText returns the readings, as grey level:volts=amplitude, or the error.
func sweepText(text string, levels Levels) string {
	source, err := File{"f.csv", []byte(text)}.Decode("")
	if err != nil {
		return err.Error()
	}
	s, err := Flicker(source, table.Options{}, levels, tenMVEach)
	if err != nil {
		return err.Error()
	}
	var words []string
	for _, r := range s.Readings {
		word := fmt.Sprintf("%g=%.3g", r.VCOMV, r.Flicker)
		if r.Grey != nil {
			word = fmt.Sprintf("%g/%g:%s", *r.Grey, s.Top, word)
		}
		words = append(words, word)
	}
	return strings.Join(append(words, s.Warnings...), " ")
}

func TestFlickerTablesThatAreRead(t *testing.T) {
	const plain, withGreys = "6.4=10 6.5=1 6.6=10", "64/0:6.4=10 64/0:6.5=1 128/0:6.6=10"
	const inDB = "6.4=0.1 6.5=0.01 6.6=0.1"
	for text, want := range map[string]string{
		"vcom,flicker\n6.4,10\n6.5,1\n6.6,10":                                plain,
		"6.4,10\n6.5,1\n6.6,10":                                              plain,
		"Flicker (%)\tVCOM (mV)\n10\t6400\n1\t6500\n10\t6600":                plain,
		"vcom_v,flicker_pct\n6.4,10\n6.5,1\n6.6,10":                          plain,
		"VCOM,6.4,6.5,6.6\nFlicker,10,1,10":                                  plain,
		"No,VCOM code,VCOM (V),FMA\n1,64,6.4,10%\n2,65,6.5,1%\n3,66,6.6,10%": plain,
		"vcom,flicker (dB)\n6.4,20\n6.5,0\n6.6,20":                           plain,
		"vcom,flicker_db\n6.4,-20\n6.5,-40\n6.6,-20":                         inDB,
		"vcom,flicker\n6.4 V,-20 dB\n6.5 V,-40dB\n6.6 V,-20 dB":              inDB,
		"vcom,flicker\n6.4,-20\n6.5,-40\n6.6,-20":                            inDB,
		"vcom,flicker,unit\n6.4,-20,dB\n6.5,-40,dB\n6.6,-20,dB":              inDB,
		"vcom,flicker\n-1.1,10\n-1.0,1\n-0.9,10":                             "-1.1=10 -1=1 -0.9=10",
		"grey,vcom,flicker\n64,6.4,10\n64,6.5,1\n128,6.6,10":                 withGreys,
		"vcom,flicker,grey\n6.4,10,64\n6.5,1,64\n6.6,10,128":                 withGreys,
		"Gray level,Vcom,Flicker\nL0,6.4,10\nL0,6.5,1\nL8,6.6,10":            "0/0:6.4=10 0/0:6.5=1 8/0:6.6=10",
		"grey (%),vcom,flicker\n25,6.4,10\n50,6.6,10":                        "25/100:6.4=10 50/100:6.6=10",
		"grey,vcom,flicker\n0,6.4,10\n8,6.4,9\n0,6.5,1":                      "0/0:6.4=10 8/0:6.4=9 0/0:6.5=1",
	} {
		if got := sweepText(text, Levels{}); got != want {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestFlickerTablesThatAreDoubted(t *testing.T) {
	for text, want := range map[string]string{
		"vcom,flicker\n6400,10\n6500,1\n6600,10":             "vcom (mV)",
		"vcom,flicker\n30,10\n31,1\n32,10":                   "the part's codes",
		"vcom,flicker (%)\n6.4,-20\n6.5,-40\n6.6,-20":        "flicker (dB)",
		"vcom,flicker\n6.4,10\n6.5,-1\n6.6,10":               `flicker "-1"`,
		"vcom,flicker\n6.4,10%\n6.5,-40 dB\n6.6,10%":         "it is in dB",
		"vcom,flicker\n6.4,10\n6.5,\n6.6,10":                 "f.csv:3",
		"grey,vcom,flicker\n64,6.4,10\n,6.5,1\n64,6.6,10":    "f.csv:3",
		"grey,vcom,flicker\n64,6.4,10\n300,6.5,1\n64,6.6,10": "allowed: 0 to 255",
		"64,6.4,10\n64,6.5,1\n64,6.6,10":                     "header",
		"level,luminance\n0,0.4\n16,3.1\n32,9.5":             "vcom",
	} {
		if got := sweepText(text, Levels{White: 255}); !strings.Contains(got, want) {
			t.Errorf("%q\n got %s\nwant %s", text, got, want)
		}
	}
}

func tenMVEach(code int) (float64, error) { return float64(code) / 100, nil }
