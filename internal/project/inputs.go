package project

import (
	"bytes"
	"slices"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
)

// This file has what a front end gathers from its user. [Build] alone says what it means.

// A Role is what a file is to a project. The page's stored work contains these words.
type Role string

// The roles. Most have the name of the option that gives such a file.
const (
	OwnFile      Role = "design"
	OtherTargets Role = "targets"
	CurveFile    Role = "vt"
	DriverFile   Role = "driver"
	RampFile     Role = "measured"
	FlickerFile  Role = "flicker"
	PartFile     Role = "part-file"
	// ConditionsFile is an earlier design, whose options, panel and ramp hold for the project's own table.
	ConditionsFile Role = "conditions"
	// EditedTargets is the project's table of targets, as the user has changed it.
	EditedTargets Role = "edited"
)

// A Loaded file is one of the inputs.
type Loaded struct {
	Role Role
	Name string
	Data []byte
}

// file checks the size, as for a file on disk.
func (l Loaded) file() (read.File, error) { return read.Load(l.Name, bytes.NewReader(l.Data)) }

// A Purpose says what the project's own file is opened for.
type Purpose int

// The purposes.
const (
	// ToWorkOn keeps the file's codes, until another input asks for new ones.
	ToWorkOn Purpose = iota
	// ToSolve takes the file's targets, for the part that is given or else for the mask.
	ToSolve
	// ToSolveEach is like ToSolve, but the files come later, one by one.
	ToSolveEach
	// ToCheck takes the file's codes, on the file's part.
	ToCheck
	// ToOrder keeps a saved design as it is, and solves a table for the part that is given or else for the mask.
	ToOrder
	// ToLoad is like ToOrder, but a table stays on its own part, and may have codes alone.
	ToLoad
	// ToMatch is like ToLoad, for a design of the mask that the given part is to copy.
	ToMatch
	ToCompare
	ToTune
	// ToGrade takes a ramp, or a saved design that contains one.
	ToGrade
)

// Inputs are all that a user has given.
type Inputs struct {
	Purpose Purpose
	// Files has several of the role OwnFile only for panels that share a design, and of RampFile for a lot.
	Files   []Loaded
	Choices map[Role]Choices
	// SkippedRamps names the files that lay in a folder of ramps, and were not read.
	SkippedRamps []string

	Given Values
	// The file's value does not count for the options in Cleared, nor its price for the parts in ClearedPrices.
	Cleared, ClearedPrices []string
	// OtherParts has what was given while the design was on another part. An empty value clears the file's.
	OtherParts []PartOptions

	// Nudges says, by [NudgeKey], how many steps an output lies from the design's.
	Nudges map[string]int
	// SolveAgain gives up the codes in the file, and NoSavedRamp the ramp in it.
	SolveAgain, NoSavedRamp bool
	// MeasuredV are the voltages that the ramp was measured at, from the highest down. Without them, it was
	// measured with the design as it is.
	MeasuredV []float64

	// Unfinished means that the user is still adding to the inputs. An option or a file may then wait for its panel,
	// and each file is read even if another is refused.
	Unfinished bool

	Sweep    bool // as in [design.Options]
	Notify   func(notice error)
	Ledger   func(Role, table.Ledger)
	Progress design.Progress
}

func (in Inputs) has(role Role) bool {
	return slices.ContainsFunc(in.Files, func(l Loaded) bool { return l.Role == role })
}

func (in Inputs) files(role Role) (files []read.File, err error) {
	for _, l := range in.Files {
		if l.Role != role {
			continue
		}
		f, err := l.file()
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

// each hands the files of a role to a reader, until one is refused.
func (in Inputs) each(role Role, reader func(read.File) error) error {
	files, err := in.files(role)
	for i := 0; err == nil && i < len(files); i++ {
		err = reader(files[i])
	}
	return err
}
