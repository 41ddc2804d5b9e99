package report

import "github.com/tapgen/tapgen/internal/render/doc"

// The identifiers of sections. A front end picks by these, so a heading may be reworded freely.
const (
	VerdictSection      doc.ID = "verdict"
	ChangesSection      doc.ID = "changes"
	DividerSection      doc.ID = "divider"
	BudgetSection       doc.ID = "budget"
	OutputBudgetSection doc.ID = "output-budget"
	ThermalSection      doc.ID = "thermal"
	PictureSection      doc.ID = "picture"
	FlickerSection      doc.ID = "flicker"
	SpreadSection       doc.ID = "spread"
	FindingsSection     doc.ID = "findings"
	AssumptionsSection  doc.ID = "assumptions"
	InputSection        doc.ID = "input"
	LevelsSection       doc.ID = "levels"
	PartsSection        doc.ID = "parts"
	PlansSection        doc.ID = "plans"
	LotSection          doc.ID = "lot"
	CostSection         doc.ID = "cost"
	PartHeatSection     doc.ID = "part-heat"
	FactsSection        doc.ID = "facts"
	OtherPartsSection   doc.ID = "other-parts"
	NotesSection        doc.ID = "notes"
)

// The identifiers of charts.
const (
	OutputsChart   doc.ID = "outputs"
	ErrorsChart    doc.ID = "errors"
	JunctionChart  doc.ID = "junction"
	ToneChart      doc.ID = "tone"
	LightnessChart doc.ID = "lightness"
	SpreadChart    doc.ID = "spread"
	GammaChart     doc.ID = "gamma"
	ContrastChart  doc.ID = "contrast-response"
	LotChart       doc.ID = "lot"
	CostChart      doc.ID = "cost"
	PlansChart     doc.ID = "plans"
	RoundChart     doc.ID = "round"
)
