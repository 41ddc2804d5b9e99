package vocab

// Words in rows, in lower case.
var (
	// NoValue is what datasheets print in an empty cell.
	NoValue = []string{"-", "--", "---", "n/a", "na", "tbd"}
	// NotANumber is what programs print in place of a number.
	NotANumber = []string{"nan", "inf", "true", "false"}
	// Total starts a row that sums up the others.
	Total = []string{"total", "sum", "average", "mean", "avg", "合计", "合計", "平均"}
	// Note starts a line of text.
	Note = []string{
		"note", "notes", "remark", "remarks", "source", "end", "page", "rev", "revision", "version", "table", "figure",
		"fig", "date", "unit", "units", "continued",
	}
	// NoteMark is the first character of a footnote.
	NoteMark = []string{"*", "※", "注", "備", "备"}
	// Section is a word in a heading between rows, such as "Positive polarity". SectionAlone is a whole one.
	Section      = []string{"polarity", "half", "side", "section", "outputs", "references", "voltages"}
	SectionAlone = []string{"positive", "negative", "upper", "lower"}
	// SectionWithin is found inside a word, in scripts without spaces.
	SectionWithin = []string{"极性", "極性", "극성"}
	// Unused marks an output that nothing is wired to.
	Unused = []string{"unused", "not used", "spare", "nc", "n/c"}
	// SupplyNode and GroundNode are the ends of a divider. The supply's labels count too.
	SupplyNode = []string{"supply", "vdd", "vs", "vaa"}
	GroundNode = []string{"gnd", "agnd", "gnda", "ground", "vss", "avss", "vssa", "0v", "0 v"}
	// LevelPrefix stands before the number of a grey level, as in L63.
	LevelPrefix = []string{"l", "gl", "gs", "gray", "grey", "level"}
)
