package read

import (
	"cmp"
	"math"
	"slices"

	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file finds which of a ramp's levels are black and white.

// A rampScale is the levels of black and white, as the file writes them.
type rampScale struct {
	black, white float64
	keepsCodes   bool // they are the codes that the panel got, so they are not counted from 0 again
}

// plainTops are the highest levels that are taken as white without being told.
var plainTops = []float64{1, 63, 100, 255, 1023, 4095}

// videoRanges are the video levels of 8, 10 and 12 bits.
var videoRanges = []Levels{{16, 235, true}, {64, 940, true}, {256, 3760, true}}

// nearWhite is how far up its scale a ramp must reach to be graded.
const nearWhite = 0.9

// level returns a file's level on the ramp's scale.
func (s rampScale) level(written float64) float64 {
	if s.keepsCodes {
		return written
	}
	if s.black < 0 { // -1 to 1 becomes 0 to 1
		return (written - s.black) / (s.white - s.black)
	}
	return written - s.black
}

// findScale goes by the user's word, then by the file's, then by the levels themselves.
func (r *rampReader) findScale(greys []greyPatch) (rampScale, error) {
	levels, told := levelsOf(greys), r.levels
	lowest, highest := slices.Min(levels), slices.Max(levels)
	stated := r.tool.top
	if r.inPercent {
		stated = 100
	}
	hasCodes := lowest == told.Black || slices.Contains(levels, told.Black) && slices.Contains(levels, told.White)
	if told.isVideo() && hasCodes && stated != 100 {
		return rampScale{told.Black, told.White, true}, nil
	}
	isPercent := stated == 100 || highest == 100 && told.IsRange
	isShare := isPercent || highest == 1
	if told.isVideo() || told.sent() != nil && isShare {
		told = Levels{} // they say what the panel got, and the file has a scale of its own
	}
	if told.White != 0 && stated != 0 && told.White != stated {
		return rampScale{}, say.Errorf("%s: the file says that white is level %g, but {levels} says %g; leave it out",
			r.Name, stated, told.White)
	}
	white, first := cmp.Or(told.White, stated), greys[slices.Index(levels, lowest)].row
	countsFromOne := lowest == 1 && highest == cmp.Or(white, highest-1)+1 && slices.Contains(codeTops(), highest-1)
	switch {
	case told.IsRange:
		return rampScale{black: told.Black, white: white}, nil
	case lowest == -1 && highest == 1 && white <= 1:
		r.Note("The levels run from -1 to 1, as in PsychoPy. They are shown from 0 to 1.")
		return rampScale{black: -1, white: 1}, nil
	case countsFromOne:
		r.Guess(first, level, "The levels seem to count from 1 to %g, so 1 was taken off each. "+
			"If that is right, give {levels} 1-%[1]g.", highest)
		return rampScale{black: 1, white: highest}, nil
	case white != 0:
		return rampScale{white: white}, nil
	case slices.Contains(plainTops, highest):
		return rampScale{white: highest}, nil
	}
	return rampScale{}, r.errNoScale(lowest, highest)
}

// errNoScale offers only a value of levels that fits the file.
func (r *rampReader) errNoScale(lowest, highest float64) error {
	const problem = "%s: the highest level is %g, so the scale is not clear, or the ramp has no white; "
	if r.levels.isVideo() {
		return say.Errorf("%s: the levels run from %g to %g, but {levels} says %s; allowed: those codes, or per cent",
			r.Name, lowest, highest, r.levels)
	}
	for _, video := range videoRanges {
		if lowest == video.Black && reaches(highest-lowest, video.White-lowest) {
			return say.Errorf("%s: the levels run from %g to %g; if they are video levels, give {levels} %s",
				r.Name, lowest, highest, video)
		}
	}
	tops := namedTops()
	if i := slices.IndexFunc(tops, func(top float64) bool { return reaches(highest, top) }); i >= 0 && lowest == 0 {
		return say.Errorf(problem+"if white is level %g, give {levels} %[3]g", r.Name, highest, tops[i])
	}
	numbered := Levels{lowest, highest, true}
	if _, err := ParseLevels(numbered.String()); err == nil && !numbered.isVideo() {
		return say.Errorf(problem+"measure white too, or, if %g is black and %[2]g is white, give {levels} %[4]s",
			r.Name, highest, lowest, numbered)
	}
	return say.Errorf(problem+"allowed: levels from 0 to white, which is 255, 1023, 100, 1 or the like", r.Name, highest)
}

func reaches(level, white float64) bool { return level <= white && level/white >= nearWhite }

// onScale refuses a level that the scale lacks. Video signals do have levels beyond black and white.
func (r *rampReader) onScale(greys []greyPatch, s rampScale) (kept []greyPatch, err error) {
	least, most := s.black, s.white
	if sent := r.levels.sent(); r.levels.isVideo() {
		perCode := (s.white - s.black) / (sent.White - sent.Black)
		least, most = s.black-sent.Black*perCode, s.white+math.Ceil((sent.Top-sent.White)*perCode*100)/100
	}
	var beyond []table.Row
	for _, g := range greys {
		switch {
		case g.level < least || g.level > most:
			return nil, r.CellErrorf(g.row, level, "level %s; allowed: %g to %g, which is white",
				show.Quote(r.Cell(g.row, level)), s.black, s.white)
		case g.level < s.black || g.level > s.white:
			r.PassRow(g.row, "beyond the video levels")
			beyond = append(beyond, g.row)
		default:
			kept = append(kept, g)
		}
	}
	if kept == nil {
		return nil, r.Errorf(beyond[0], "no level lies within {levels} %s", r.levels)
	}
	if beyond != nil {
		r.Guess(beyond[0], level, "Skipped as below black or above white of {levels} %s: %d of the readings, "+
			"the first on %s. If the panel got those levels too, leave the option out.",
			r.levels, len(beyond), r.Where(beyond[0], level))
	}
	return kept, nil
}

// sayWhatWasSent tells which codes the panel is taken to have got, where that is not plain.
func (r *rampReader) sayWhatWasSent(first table.Row, s rampScale) {
	switch sent := r.levels.sent(); {
	case r.levels.isVideo():
		r.Note("Video levels: the panel got codes %g to %g of %g. The ramp is graded between those, "+
			"as black and white.", sent.Black, sent.White, sent.Top)
		if !s.keepsCodes && s.white != 1 && s.white != 100 {
			r.Note("The file's levels 0 to %g were taken as scaled to those codes.", s.white)
		}
	case sent != nil:
	case r.tool.saysVideo:
		r.Guess(first, level, "The file's CAL says TV_OUTPUT_ENCODING, but 0 to 100 %% was taken as the panel's "+
			"whole range. If video levels were sent, give {levels} 16-235; if not, {levels} 0-255.")
	case r.tool.canSendVideo:
		r.Note("Assumed: 0 to 100 %% is the panel's whole range; the file does not say. " +
			"If video levels were sent, give {levels} 16-235.")
	}
}
