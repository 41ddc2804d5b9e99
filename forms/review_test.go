package forms_test

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/forms"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/part"
)

// wordBottom matches where a word ends on its page, in pdftotext's points from the top.
var wordBottom = regexp.MustCompile(`<word [^>]*yMax="([\d.]+)"`)

// filled returns the share of a page, in the XML of pdftotext, that lies above its lowest word but the footer.
func filled(page string) (share float64) {
	const a4Points, footerShare = 842, 0.95
	for _, m := range wordBottom.FindAllStringSubmatch(page, -1) {
		if at := must(strconv.ParseFloat(m[1], 64)) / a4Points; at < footerShare {
			share = max(share, at)
		}
	}
	return share
}

func TestAReviewHasItsAnswerOnTheFirstPageAndNoHalfEmptyOne(t *testing.T) {
	t.Parallel()
	for name, r := range map[string]*design.Result{
		"a mask":       request("add8708-table6.csv", design.Options{}).Result,
		"with a yield": request("lg-la070wv1.csv", design.Options{Spread: true, SpecMV: new(90.0), Samples: 100}).Result,
		"two chips":    request("add8708-table6.csv", design.Options{Part: must(part.Builtin("el5226"))}).Result,
	} {
		folder := save(t, "r.pdf", write(t, forms.ReviewPDF, r, forms.Layout{}))
		pages := strings.Split(testtool.Run(t, folder, "pdftotext", "-bbox", "r.pdf", "-"), "<page ")[1:]
		for _, word := range []string{"HOLDS:", r.Fingerprint, r.Channels[len(r.Channels)-1].Pin, "Nominal"} {
			if !strings.Contains(pages[0], word+"<") {
				t.Errorf("%s: the first page lacks %s", name, word)
			}
		}
		if first, _, _ := strings.Cut(pdfText(t, must(os.ReadFile(folder+"/r.pdf"))), "\f"); !strings.Contains(first, "Error by output") {
			t.Errorf("%s: the first page lacks the main plot", name)
		}
		for i, page := range pages {
			if share := filled(page); share <= 0.5 {
				t.Errorf("%s: page %d is %.0f %% full", name, i+1, share*100)
			}
		}
	}
}
