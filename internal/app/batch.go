package app

import (
	"bytes"
	"fmt"
	"io"
	"runtime"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/project"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A solved file is what is kept of one file of a batch.
type solved struct {
	summary report.Summary
	json    []byte // if JSON is wanted
	status  Status
	notices []error // and its error, if it has one
}

// A batchEntry is one element of "designs": a result, or the reason why there is none.
type batchEntry struct {
	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	project.Saved
}

// batch solves each file by itself, on every core. The work is done on delivery, and JSON is
// written as the results come, so that memory does not grow with their number.
func (w *work) batch(paths []string) (*Outcome, error) {
	p, err := w.build(project.ToSolveEach)
	if err != nil {
		return nil, err
	}
	w.read, p.Progress = append(w.read, paths...), nil // a batch counts its files instead
	var rows []report.Summary
	document := func() *doc.Document { return report.Batch(rows, p.Part) }
	out, err := w.outcome(append(w.textFormats(document, document),
		Format{Name: "json", Extension: ".json",
			Write: func(w io.Writer) error { _, err := io.WriteString(w, "\n  ]\n}\n"); return err }},
		Format{Name: "csv", Extension: ".csv", Write: func(w io.Writer) error { return report.BatchCSV(w, rows) }}))
	if err != nil {
		return nil, err
	}
	out.readsLate = true
	out.late = func(json io.Writer) error {
		stop := make(chan struct{})
		defer close(stop)
		separator := fmt.Sprintf("{\n  \"format_version\": %d,\n  \"designs\": [\n    ", design.FormatVersion)
		for pending := range inOrder(paths, stop, func(path string) solved { return w.solveOne(*p, path, json != nil) }) {
			got := <-pending
			rows, out.Status = append(rows, got.summary), max(out.Status, got.status)
			for _, notice := range got.notices {
				w.notify(notice)
			}
			if json != nil {
				if _, err := json.Write(append([]byte(separator), got.json...)); err != nil {
					return err
				}
			}
			separator = ",\n    "
			if out.Progress != nil {
				out.Progress(len(rows), len(paths))
			}
		}
		p.NotifyUnapplied()
		if out.Status == Breaks && w.Strict {
			out.remark("some files have errors or warnings, which {strict} does not allow")
		}
		return nil
	}
	return out, nil
}

// inOrder works on several inputs at once, a few ahead of the reader, and hands out what comes
// of them in their order.
func inOrder(inputs []string, stop <-chan struct{}, work func(string) solved) <-chan chan solved {
	queue, slots := make(chan chan solved, 8*runtime.GOMAXPROCS(0)), make(chan struct{}, runtime.GOMAXPROCS(0))
	go func() {
		defer close(queue)
		for _, in := range inputs {
			result := make(chan solved, 1)
			select {
			case queue <- result:
			case <-stop:
				return
			}
			go func() {
				slots <- struct{}{}
				result <- work(in)
				<-slots
			}()
		}
	}()
	return queue
}

// solveOne runs beside others, so it works on copies of w and p.
func (w work) solveOne(p project.Project, path string, wantJSON bool) (got solved) {
	w.read, p.Notify = nil, func(notice error) { got.notices = append(got.notices, notice) }
	entry := batchEntry{File: path}
	d, err := w.solveFile(&p, path, wantJSON)
	if err != nil {
		got.status, entry.Error = BadInput, say.Word(err, say.Flag)
		p.Notify(err)
	} else {
		entry.Saved = d.Saved()
	}
	if err == nil && !w.passes(d.Result) {
		got.status = Breaks
	}
	got.summary = report.Summarise(path, entry.Result, err)
	if wantJSON {
		if got.json, err = report.JSON(entry, "    "); err != nil {
			got.status, got.json = BadInput, []byte("null")
			p.Notify(fmt.Errorf("%s: %w", path, err))
		}
		got.json = bytes.TrimSpace(got.json)
	}
	return got
}

func (w *work) solveFile(p *project.Project, path string, wantJSON bool) (*project.Design, error) {
	f, err := w.open(path)
	if err != nil {
		return nil, err
	}
	if err := p.Open(f); err != nil {
		return nil, err
	}
	if err := p.ReadTargets(); err != nil {
		return nil, err
	}
	if o := p.Values().Design; !wantJSON && o.Spares == "" && o.Objective != design.BestPicture {
		p.Given.Design.Spares = design.EvenSpares // as by default, but no row shows what quiet ones would gain
	}
	return p.Solve()
}
