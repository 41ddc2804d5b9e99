package main

import (
	"errors"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
	"github.com/tapgen/tapgen/part"
)

func partsCommand() command {
	return command{
		name: "parts", args: "[NAME]", summary: "show what is known of each part, with sources", run: parts,
		examples: "tapgen parts\ntapgen parts el5625 --format json\ntapgen parts mydac --part-file my.toml",
		flags:    []string{"part-file", "encoding", "config", "format", "output", "ascii"},
	}
}

type partList struct {
	FormatVersion int          `json:"format_version"`
	Parts         []*part.Part `json:"parts"`
}

func parts(c *call) error {
	switch len(c.files) {
	case 0:
		all, err := c.allParts()
		if err != nil {
			return err
		}
		return c.emit([]format{c.textFormat(func() *doc.Document { return report.Parts(all) }), jsonFormat(partList{design.FormatVersion, all})})
	case 1:
		p, err := c.part(c.files[0])
		if err != nil {
			return err
		}
		return c.emit([]format{c.textFormat(func() *doc.Document { return report.Part(p) }), jsonFormat(p)})
	}
	return errors.New("parts takes one name, or none")
}
