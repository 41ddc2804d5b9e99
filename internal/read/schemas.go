package read

import (
	"strings"

	"github.com/tapgen/tapgen/internal/base/units"
	"github.com/tapgen/tapgen/internal/read/table"
)

const (
	level     table.Role = "level"
	luminance table.Role = "luminance"
	green     table.Role = "green"
	blue      table.Role = "blue"
)

var rampSchema = table.Schema{
	What: "a grey ramp", Row: "a reading", Example: "level,luminance",
	Headings: []table.Heading{
		{Role: level, Unit: units.Decimal, Names: strings.Fields("level grey gray greylevel graylevel greyscale grayscale gl code input signal stimulus ddl ire hex " +
			"percent %white white% rgb r red 灰阶 灰階 階調 계조")},
		{Role: luminance, Unit: units.Percent, Names: strings.Fields("luminance lv lum l y light brightness nit nits transmittance 亮度 輝度 辉度 휘도")},
		{Role: green, Unit: units.Decimal, Names: strings.Fields("g green")},
		{Role: blue, Unit: units.Decimal, Names: strings.Fields("b blue")},
	},
	Yields: strings.Fields("y Y r R red Red"),
	Beside: strings.Fields("no index patch measure y r red cct t tcp duv de deltae gamma wanted"),
	Needs:  []table.Role{level, luminance},
}
