package workbook

import "testing"

func TestNumberReadsAsItsFormatShowsIt(t *testing.T) {
	const refused = ""
	const accounting = `_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`
	for _, c := range []struct{ code, stored, want string }{
		{`General`, "9.107", "9.107"},
		{`0`, "9.107", "9.107"},
		{`@`, "9.107", "9.107"},
		{`#,##0.0`, "9107.25", "9107.25"},
		{`#\ ##0`, "9107", "9107"},
		{`0.0E+00`, "9107", "9107"},
		{`# ?/?`, "1.5", "1.5"},
		{`0.0%`, "0.0123", "1.23%"},
		{`0.0"%"`, "1.23", "1.23%"},
		{`0.0\ %`, "0.0123", "1.23 %"},
		{`0.000,"V"`, "2", "0.002 V"},
		{`#,##0.0,`, "9107", "9.107"},
		{`0,.0"k"`, "2210", "2.21 k"},
		{`0.0,,"V"`, "9107000", "9.107 V"},
		{`0"."000" V"`, "9107", "9.107 V"},
		{`0"m""V"`, "2", "2 mV"},
		{`0\ \m"V"`, "2", "2 mV"},
		{`0 mV`, "2", "2 mV"},
		{`0" (mV)"`, "2", "2 mV"},
		{`0\ [$mV-409]`, "2", "2 mV"},
		{`General" mV"`, "-2", "-2 mV"},
		{`0" a;b"`, "2", "2 a;b"},
		{`0"毫伏"`, "2", "2毫伏"},
		{`0" LSB"`, "2", "2"},
		{`"±"0" mV"`, "2", "±2 mV"},
		{`"V "0.00`, "9.1", "9.1 V"},
		{`"V"0`, "1", "V1"},
		{`"GMA "00`, "1", "GMA 01"},
		{`\VGeneral`, "1", "V1"},
		{`"#"0`, "1", "1"},
		{`[>=1000]0.0,"V";0"mV"`, "2", "2 mV"},
		{`[>=1000]0.0,"V";0"mV"`, "1000", "1 V"},
		{`[>=1000]0.0,"V";0"mV"`, "-2", "-2 mV"},
		{`[>=1000]0.0,"V";0`, "2", "2"},
		{`[>999]0,"V";[<-999]-0,"V";0"mV"`, "-2500", "-2.5 V"},
		{`[>999]0,"V";[<-999]-0,"V";0"mV"`, "-25", "-25 mV"},
		{`[=0]"VCOM";"V"0`, "0", "VCOM"},
		{`[>5]0;[>2]0`, "1", refused},
		{`+0.0;-0.0;0.0`, "17.5", "17.5"},
		{`+0.0;-0.0;0.0`, "-17.5", "-17.5"},
		{`0" mA";-0" uA"`, "-17.5", "-17.5 uA"},
		{`0" mA";-0`, "-17.5", "-17.5 mA"},
		{`0" mA";\(0" mA"\)`, "-17.5", "-17.5 mA"},
		{`0.0;[Red]0.0`, "-17.5", "-17.5"},
		{`0.0;0.0`, "-17.5", refused},
		{`\-0.0`, "17.5", "-17.5"},
		{`\-0.0`, "-17.5", refused},
		{accounting, "9.1", "9.1"},
		{accounting, "-9.1", "-9.1"},
		{accounting, "0", "0"},
		{`0;-0;;@`, "0", "0"},
		{`0;-0;"n/a"`, "0", "n/a"},
		{`;;;`, "9.1", refused},
		{`0"000"`, "9", refused},
		{`"0."000`, "9", refused},
		{`0"V"00`, "910", refused},
		{`0"V",`, "910", refused},
		{`0"V`, "9", refused},
		{`[Odd]0`, "9", refused},
		{`d\-mmm`, "45702", Date},
		{`[$-409]h:mm:ss.00`, "0.5", Date},
		{`[h]`, "0.5", Date},
	} {
		if c.want == refused {
			c.want = "?number format " + c.code
		}
		got := texts(sample{rows: column("<c><v>" + c.stored + "</v></c>"), styles: styled(c.code)}.read(t))
		if got != c.want {
			t.Errorf("%s of %s: got %q, want %q", c.code, c.stored, got, c.want)
		}
	}
}

func TestTextTakesOnlyTheSectionForText(t *testing.T) {
	for code, want := range map[string]string{`0" V"`: "20", `0" V";-0;0;@" mV"`: "20 mV", `"V"@`: "V20"} {
		got := texts(sample{rows: column(`<c t="str"><v>20</v></c>`), styles: styled(code)}.read(t))
		if got != want {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}

func TestConditionalFormattingThatChangesTheMeaningIsRefused(t *testing.T) {
	for code, want := range map[string]string{`0.00`: "2 | 3", `0mV`: "2 | ?number format 0mV"} {
		got := texts(sample{
			rows:      column("<c><v>2</v></c>", "<c><v>3</v></c>"),
			styles:    `<dxfs><dxf/><dxf><numFmt numFmtId="165" formatCode="` + code + `"/></dxf></dxfs>`,
			afterRows: `<conditionalFormatting sqref="C1 A2:A9"><cfRule dxfId="1"/></conditionalFormatting>`,
		}.read(t))
		if got != want {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}
