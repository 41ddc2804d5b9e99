package design

// A Rail is where an external resistor leads.
type Rail string

// The two ends of the string.
const (
	ToVREG   Rail = "VREG"
	ToGround Rail = "GND"
)

// A Resistor runs from a buffer's input pin to a rail.
type Resistor struct {
	Pin string  `json:"pin"` // VIN9 is the input of VOUT9
	To  Rail    `json:"to"`
	Ohm float64 `json:"ohm"`
}

// TrimOptions say what Trim aims for. The zero value is 10 mV with E96 resistors.
type TrimOptions struct {
	WithinMV *float64
	Series   string
}

// A TrimReport says how well the resistors do.
type TrimReport struct {
	WithinMV         float64 `json:"within_mv"`
	Reached          bool    `json:"reached"`
	Series           string  `json:"series"`
	UntrimmedErrorMV float64 `json:"untrimmed_max_error_mv"`
	// Spread is the outcome with the string at its typical resistance and 20 % to either side.
	Spread []StringCase `json:"spread"`
}

// A StringCase is the trimmed mask at one resistance of the string.
type StringCase struct {
	StringOhm  float64 `json:"string_ohm"`
	MaxErrorMV float64 `json:"max_error_mv"`
	LoadMA     float64 `json:"load_ma"`
}
