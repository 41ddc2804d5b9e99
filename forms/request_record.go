package forms

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/words"
	"github.com/tapgen/tapgen/internal/read/own"
)

// This file makes the records that a form carries for check. A form goes to the vendor.

// anonymous returns the request with numbers for the panels of a shared mask, which are named
// after their files.
func (q Request) anonymous() Request {
	r := *q.Result
	r.Panels, r.Findings = slices.Clone(r.Panels), slices.Clone(r.Findings)
	for i, p := range r.Panels {
		r.Panels[i].Name = fmt.Sprintf("panel %d", i+1)
		for k, f := range q.Result.Findings {
			if rest, named := strings.CutPrefix(f.Message, p.Name+": "); named {
				r.Findings[k].Message = r.Panels[i].Name + ": " + rest
			}
		}
	}
	q.Result = &r
	return q
}

// pageRecord returns XMP metadata that holds what the PDF's page shows, and no more.
func (q Request) pageRecord() ([]byte, error) {
	r, order := q.Result, q.order()
	page := own.Page{
		FormatVersion: design.FormatVersion, Part: r.Part, OrderCode: order[0].value, Package: order[1].value,
		Fingerprint: r.Fingerprint, Forced: !r.Holds, VregV: r.Regulator.VregV,
	}
	for _, c := range r.Channels {
		t := own.PageTap{Pin: c.Pin, Tap: c.Code, Label: c.Label, Used: c.Used}
		if c.TargetV != nil {
			printed, _ := strconv.ParseFloat(show.Fixed(*c.TargetV, 4), 64)
			t.TargetV = &printed
		}
		page.Taps = append(page.Taps, t)
	}
	record, err := json.Marshal(page)
	return fmt.Appendf(nil, `<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">`+
		`<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" xmlns:tapgen="urn:tapgen:">`+
		`<%s>%s</%[1]s></rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="r"?>`, words.PageTag, base64.StdEncoding.EncodeToString(record)), err
}
