package app

import (
	"bytes"
	"fmt"
	"io"
	"runtime"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// A solved file is what is kept of one file of a batch.
type solved struct {
	summary report.Summary
	json    []byte // if JSON is wanted
	status  Status
	err     error
}

// A batchEntry is one element of "designs": a result, or the reason why there is none.
type batchEntry struct {
	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	*design.Result
}

// batch solves each file by itself, on every core. The work is done on delivery, and JSON is
// written as the results come, so that memory does not grow with their number.
func (w *work) batch(inputs []Input, o design.Options) (*Outcome, error) {
	for _, in := range inputs {
		w.note(in)
	}
	var rows []report.Summary
	document := func() *doc.Document { return report.Batch(rows, o.Part) }
	out, err := w.outcome(append(w.textFormats(document, document),
		Format{"json", ".json", func(w io.Writer) error { _, err := io.WriteString(w, "\n  ]\n}\n"); return err }},
		Format{"csv", ".csv", func(w io.Writer) error { return report.BatchCSV(w, rows) }}))
	if err != nil {
		return nil, err
	}
	out.late = func(json io.Writer) error {
		if json == nil && o.Spares == "" && o.Objective != design.BestPicture {
			o.Spares = design.EvenSpares // as by default, but no row shows what quiet ones would gain
		}
		stop := make(chan struct{})
		defer close(stop)
		separator := fmt.Sprintf("{\n  \"format_version\": %d,\n  \"designs\": [\n    ", design.FormatVersion)
		for pending := range inOrder(inputs, stop, func(in Input) solved { return w.solveOne(in, o, json != nil) }) {
			got := <-pending
			if rows, out.Status = append(rows, got.summary), max(out.Status, got.status); got.err != nil {
				w.notify(got.err)
			}
			if json != nil {
				if _, err := json.Write(append([]byte(separator), got.json...)); err != nil {
					return err
				}
			}
			if separator = ",\n    "; out.Progress != nil {
				out.Progress(len(rows), len(inputs))
			}
		}
		if out.Status == Breaks && w.Strict {
			out.remark("some files have errors or warnings, which {strict} does not allow")
		}
		return nil
	}
	return out, nil
}

// inOrder works on several inputs at once, a few ahead of the reader, and hands out what comes
// of them in their order.
func inOrder(inputs []Input, stop <-chan struct{}, work func(Input) solved) <-chan chan solved {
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

// solveOne runs beside others, so it works on a copy of w.
func (w work) solveOne(in Input, o design.Options, wantJSON bool) solved {
	w.read = nil
	entry := batchEntry{File: in.name}
	t, err := w.targets(in, o)
	if err == nil {
		entry.Result, err = design.Solve(o, t)
	}
	got := solved{summary: report.Summarise(in.name, entry.Result, err), err: err}
	if err != nil {
		got.status, entry.Error = BadInput, say.Word(err, say.Flag)
	} else if !w.passes(entry.Result) {
		got.status = Breaks
	}
	if wantJSON {
		if got.json, err = report.JSON(entry, "    "); err != nil {
			got.status, got.err, got.json = BadInput, fmt.Errorf("%s: %w", in.name, err), []byte("null")
		}
		got.json = bytes.TrimSpace(got.json)
	}
	return got
}
