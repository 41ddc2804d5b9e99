package vocab

// Words that say what tells the series of a table apart. They stand in the header of a key column, as in
// "Panel ID", or in the name of a series, as in "Panel 2". Each is in lower case, without its number.
var (
	ByUnit = []string{
		"unit", "units", "sn", "serial", "serialno", "serialnumber", "panel", "panelid", "sample", "dut", "uut", "device",
		"module", "display", "monitor", "specimen", "barcode", "id", "lcd", "lcm",
		"序列号", "序號", "编号", "編號", "样品", "樣品", "面板", "シリアル", "サンプル", "パネル", "시료", "패널",
	}
	ByRun = []string{
		"run", "sweep", "repeat", "rep", "repetition", "replicate", "reading", "read", "measurement", "meas", "trial",
		"pass", "try", "take", "iteration", "cycle", "scan", "round", "direction", "up", "down", "date", "time",
		"次数", "次數", "第", "回数", "回目", "회차",
	}
	ByTemperature = []string{"temperature", "temp", "degc", "温度", "溫度", "온도"}
	// ByGrey has the letters before a level too, as in G64.
	ByGrey = []string{
		"grey", "gray", "greylevel", "graylevel", "greyscale", "grayscale", "level", "l", "g", "gl", "gs",
		"灰阶", "灰階", "階調", "계조",
	}
	ByColour = []string{"colour", "color", "gun", "red", "green", "blue", "红", "绿", "蓝", "赤", "緑", "青"}
)

// NoSeries marks a column or a sheet that is worked out from the series, or that they are held against.
var NoSeries = []string{
	"mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "std", "stdev", "stddev", "sd", "sigma",
	"range", "summary", "limit", "lsl", "usl", "fit", "fitted", "norm", "normalised", "normalized", "平均",
}

// Reference marks a curve that a single ramp is held against, or another form of it. Among the units of a lot, it may be one of them.
var Reference = []string{
	"ref", "reference", "standard", "model", "calc", "calculated", "theory", "srgb", "dicom", "gsdf",
	"relative", "rel", "raw", "corrected", "smoothed", "predicted", "interpolated",
}

// Tristimulus marks the figures of a colour that rise with its luminance.
var Tristimulus = []string{"x", "z", "bigx", "bigz"}

// NoSerial marks a column whose one value names a type of panel or the equipment, and so is the same for other units.
var NoSerial = []string{"model", "type", "device", "display", "monitor", "meter", "probe", "sensor", "instrument", "lot", "operator"}
