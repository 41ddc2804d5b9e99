package design

import (
	"fmt"

	"github.com/tapgen/tapgen/internal/base/show"
)

// judgeFile reports where a file of settings contradicts itself.
func judgeFile(given Settings, f *findings) {
	for _, fault := range given.Faults {
		f.fail("form", "%s", fault)
	}
}

// hintUnused adds to the first finding that outputs at code 0 may have caused how to say that
// nothing is wired to them.
func (j *job) hintUnused(r *Result) {
	var zeros []string
	for _, c := range r.Channels {
		if c.Used && c.Code == 0 && c.TargetV == nil && j.Part.Mask == nil {
			zeros = append(zeros, c.Pin)
		}
	}
	for i, f := range r.Findings {
		if zeros != nil && f.Severity == Error && (f.Code == "output-range" || f.Code == "order") {
			r.Findings[i].Message += fmt.Sprintf(` If nothing is wired to %s, write unused after the code, as in "%s,0,unused".`, show.List(zeros, 18), zeros[0])
			return
		}
	}
}
