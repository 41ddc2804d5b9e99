// Package vocab has the words that the reader of tables knows: headers, labels, rails, and the
// words of notes. To teach it another word, add it to its list.
package vocab

// The headers of columns. Each is in lower case, without spaces, punctuation or unit, so
// "Target voltage (mV)" is "targetvoltage". Of two columns of names, the one that comes first in its list is read.
var (
	// In any table.
	Unit = []string{"unit", "units", "单位", "単位", "單位", "단위"}

	// In tables of targets, taps and codes.
	Channel = []string{
		"symbol", "channel", "name", "pinname", "signalname", "signal", "label", "channelname", "ch", "output", "gamma",
		"reference", "ref", "node", "net", "parameter", "item",
		"符号", "符號", "記号", "기호", "通道", "チャンネル", "채널", "名称", "名稱",
	}
	Pin     = []string{"pin", "pinno", "pinnumber", "no", "number", "index", "引脚", "腳位", "ピン", "핀"}
	Current = []string{"current", "load", "loadcurrent", "iout", "iload", "ma", "电流", "電流", "전류"}

	// In tables of targets.
	Target = []string{
		"voltage", "target", "typ", "typical", "v", "mv", "volt", "volts", "value", "nominal", "nom", "targetvoltage",
		"gammavoltage", "typvoltage", "typicalvoltage", "typvalue", "typicalvalue",
		"电压", "電圧", "電壓", "전압", "典型值", "典型", "標準",
	}
	Tolerance = []string{"tolerance", "tol"}
	Minimum   = []string{"min", "minimum", "lsl", "lowerlimit", "minvalue", "minvoltage", "下限", "最小值", "最小"}
	Maximum   = []string{"max", "maximum", "usl", "upperlimit", "maxvalue", "maxvoltage", "上限", "最大值", "最大"}

	// In a divider. Resistance is among the headers of a driver's table.
	NodeBelow   = []string{"nodebelow", "to", "tonode", "lowernode", "bottomnode", "lower", "bottom", "below", "nodeb", "node2"}
	NodeAbove   = []string{"nodeabove", "from", "fromnode", "uppernode", "topnode", "upper", "top", "above", "nodea", "node1"}
	Node        = []string{"node", "net", "netname", "tap", "channel", "output", "signal", "label", "symbol", "节点", "ノード"}
	Resistor    = []string{"resistor", "value", "resistorvalue", "rvalue", "阻值", "抵抗値"}
	NodeVoltage = []string{"voltage", "v", "mv", "volts", "tapvoltage", "nodevoltage", "vout", "电压", "電圧", "電壓", "전압"}

	// In tables of taps and codes.
	Code = []string{
		"code", "tap", "taps", "codes", "tappoint", "tp", "dac", "daccode", "data", "hex", "dec", "decimal", "hexcode",
	}
	Chip          = []string{"chip"}
	ListedVoltage = []string{"voltage", "v", "mv", "volts", "电压", "電圧", "電壓", "전압"}
	OutputVoltage = []string{"outputv", "outputmv", "outputvoltage", "vout"}
	Register      = []string{"register", "reg", "registeraddress", "regaddr", "address", "addr"}
	Fingerprint   = []string{"fingerprint"}

	// In a V-T curve.
	CellVoltage = []string{
		"voltage", "v", "u", "mv", "volt", "volts", "vrms", "vlc", "cellvoltage", "appliedvoltage",
		"电压", "電圧", "電壓", "전압",
	}
	Transmittance = []string{
		"transmittance", "transmission", "t", "trans", "luminance", "lum", "brightness", "intensity", "light", "l",
		"lv",
		"y", "%", "nit", "nits",
		"透过率", "透過率", "穿透率", "투과율", "亮度", "輝度", "휘도", "光强", "光強", "透射率",
	}

	// In a source driver's table.
	Grey = []string{
		"grey", "gray", "greylevel", "graylevel", "greyscale", "grayscale", "level", "code", "gl", "hex",
		"灰阶", "灰階", "階調", "계조",
	}
	Resistance = []string{
		"ohm", "ohms", "kohm", "kohms", "resistance", "r", "res", "rstring", "ω", "kω", "电阻", "電阻", "抵抗", "저항",
	}
	DriverPin = []string{"pin", "ref", "reference", "channel", "symbol", "name"}

	// In a grey ramp.
	Level = []string{
		"level", "grey", "gray", "greylevel", "graylevel", "greyscale", "grayscale", "gl", "code", "input", "signal",
		"stimulus", "ddl", "ire", "hex", "percent", "%white", "white%", "rgb", "r", "red", "levels",
		"灰阶", "灰階", "階調", "계조",
	}
	Luminance = []string{
		"luminance", "lv", "lum", "l", "y", "light", "brightness", "nit", "nits", "transmittance", "luminancetyp",
		"亮度", "輝度", "辉度", "휘도",
	}
	Green = []string{"g", "green"}
	Blue  = []string{"b", "blue"}

	// In a flicker sweep.
	SweptVCOM = []string{
		"vcom", "vcomdc", "vcomvoltage", "commonvoltage", "vcom1", "com", "voltage", "v", "mv", "volt", "volts",
		"公共电压", "共通電圧", "공통전압", "电压", "電圧", "電壓", "전압",
	}
	SweptCode = []string{
		"vcomcode", "code", "dac", "daccode", "vcomdac", "vcomdaccode", "vcomreg", "vcomregister", "register", "reg", "hex",
		"lsb", "vcomlsb", "codes",
	}
	Flicker = []string{
		"flicker", "flickerlevel", "flickervalue", "flk", "fma", "jeita", "vesa", "flickerjeita", "jeitaflicker",
		"flickervesa", "vesaflicker", "flickercontrast", "contrastflicker", "flickerfma", "modulation", "db", "%",
		"闪烁", "閃爍", "フリッカ", "フリッカー", "플리커",
	}
	SweptGrey = []string{
		"grey", "gray", "greylevel", "graylevel", "greyscale", "grayscale", "level", "gl", "灰阶", "灰階", "階調", "계조",
	}
)

// Headers, with their unit, of columns that a kind of table often has and that are not read.
var (
	BesideTargets  = []string{"outputv"}
	BesideSettings = []string{"tolerancemv", "target", "targetv", "targetmv", "targetvoltage", "targetvoltagev"}
	BesideCurve    = []string{"no"}
	BesideFlicker  = []string{"no", "index", "code", "vcomcode", "dac", "daccode", "lv", "luminance"}
	BesideRamp     = []string{
		"no", "index", "patch", "measure", "y", "r", "red", "cct", "t", "tcp", "duv", "de", "deltae", "gamma", "wanted",
		"backlight", "run", "sweep",
	}
)

// YieldInRamp lists headers, letter for letter, that give their role up to any other that has it.
// The first yields most readily: y is a colour coordinate where there is a Y.
var YieldInRamp = []string{"y", "Y", "r", "R", "red", "Red"}

// Single words that tell what a header is about, when it is in none of the lists above.
var (
	Remark = []string{
		"note", "notes", "remark", "remarks", "comment", "comments", "description", "function", "condition",
		"conditions", "io", "type", "status", "备注", "備考", "備註", "비고", "说明",
	}
	// Derived ends the header of a figure that is worked out from the values, as in "Voltage error".
	Derived = []string{
		"error", "err", "delta", "diff", "difference", "deviation", "offset", "step", "ripple", "lsb", "code", "tap",
		"bytes", "fingerprint", "误差", "誤差",
	}
	// Byte heads a part of a code.
	Byte = []string{"msb", "lsb", "byte", "high", "low", "hi", "lo"}
	// Foreign is never a voltage or a luminance.
	Foreign = []string{
		"grey", "gray", "greyscale", "grayscale", "greylevel", "graylevel", "gl", "time", "ms", "sec", "wavelength",
		"nm", "temperature", "temp", "frequency", "hz", "khz", "mhz", "date", "page", "rev", "version", "angle",
		"error",
		"灰阶", "灰階", "階調", "계조", "时间", "時間", "波长", "波長", "温度",
	}
	// Quantity is something else, unless the kind of table has it as a header.
	Quantity = []string{
		"id", "row", "pad", "count", "qty", "chip", "address", "addr", "register", "reg", "polarity", "sample", "dac",
		"hex", "dec", "bit", "bits", "contrast", "capacitance", "power", "luminance", "transmittance", "brightness",
		"nit", "current", "resistance", "voltage", "volts", "tolerance",
	}
	// Vague may be any quantity. So may VagueAlone, if it is the whole header.
	Vague      = []string{"level", "levels", "data"}
	VagueAlone = []string{"x", "y", "z", "u", "v", "t", "r", "g", "b", "ratio", "min", "max"}
	// Preposition starts the conditions in a header, as in "Luminance at 25 C".
	Preposition = []string{"at", "for", "vs", "per"}
	// Wanted marks a column that is not the measurement, and Typical the one to read beside Min and Max.
	Wanted  = []string{"target", "ideal", "wanted", "expected", "desired", "theoretical", "goal", "spec", "目标", "目標"}
	Typical = []string{"typ", "typical"}
	// OverLimits stands over Min, Typ and Max.
	OverLimits = []string{
		"value", "values", "spec", "specs", "specification", "specifications", "rating", "ratings", "limits",
		"standard",
	}
)
