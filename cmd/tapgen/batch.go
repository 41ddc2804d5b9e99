package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/say"
	"github.com/tapgen/tapgen/internal/read"
	"github.com/tapgen/tapgen/internal/read/table"
	"github.com/tapgen/tapgen/internal/render/doc"
	"github.com/tapgen/tapgen/internal/render/report"
)

// An outcome is what is kept of one file of a batch.
type outcome struct {
	summary report.Summary
	json    []byte // if JSON is wanted
	status  int
	err     error
}

// A batchEntry is one element of "designs": a result, or the reason why there is none.
type batchEntry struct {
	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	*design.Result
}

// batch solves each file by itself, on every core. JSON is written as the results come, so that
// memory does not grow with their number.
func (c *call) batch(paths []string, o design.Options) error {
	reading, err := c.tableOptions()
	if err != nil {
		return err
	}
	var rows []report.Summary
	stdout, files, err := c.choose([]format{
		c.textFormat(func() *doc.Document { return report.Batch(rows, o.Part) }),
		{"json", ".json", func(w io.Writer) error { _, err := io.WriteString(w, "\n  ]\n}\n"); return err }},
		{"csv", ".csv", func(w io.Writer) error { return report.BatchCSV(w, rows) }},
	})
	if err != nil {
		return err
	}
	c.outputs.Inputs = append(c.outputs.Inputs, paths...)
	defer c.outputs.Discard()
	out := bufio.NewWriter(c.stdout)
	var writers, streams []io.Writer
	for i, path := range c.list("output") {
		w, err := c.outputs.Create(path)
		if err != nil {
			return err
		}
		if writers = append(writers, w); files[i].name == "json" {
			streams = append(streams, w)
		}
	}
	if stdout.name == "json" {
		streams = append(streams, out)
	}
	stream, separator := io.MultiWriter(streams...), fmt.Sprintf("{\n  \"format_version\": %d,\n  \"designs\": [\n    ", design.FormatVersion)
	bar := progress{w: c.stderr, total: len(paths), shown: isTerminal(c.stderr) && !(stdout.name == "json" && isTerminal(c.stdout))}
	worst := exitHolds
	for pending := range inOrder(paths, func(path string) outcome { return c.solveOne(path, reading, o, streams != nil) }) {
		got := <-pending
		if rows, worst = append(rows, got.summary), max(worst, got.status); got.err != nil {
			bar.clear()
			c.say("%v", got.err)
		}
		if _, err := stream.Write(append([]byte(separator), got.json...)); err != nil {
			return err
		}
		separator = ",\n    "
		bar.advance()
	}
	bar.clear()
	for i, w := range writers {
		if err := writeFile(w, files[i]); err != nil {
			return err
		}
	}
	if err := cmp.Or(stdout.write(out), out.Flush()); err != nil {
		return err
	}
	if err := c.commit(); err != nil {
		return err
	}
	if worst == exitBreaks && c.on("strict") {
		c.say("some files have errors or warnings, which --strict does not allow")
	}
	return status(worst)
}

// inOrder works on several paths at once, a few ahead of the reader, and hands out the
// outcomes in the order of the paths.
func inOrder(paths []string, work func(string) outcome) <-chan chan outcome {
	queue, slots := make(chan chan outcome, 8*runtime.GOMAXPROCS(0)), make(chan struct{}, runtime.GOMAXPROCS(0))
	go func() {
		defer close(queue)
		for _, path := range paths {
			result := make(chan outcome, 1)
			queue <- result
			go func() {
				slots <- struct{}{}
				result <- work(path)
				<-slots
			}()
		}
	}()
	return queue
}

// solveOne runs beside others, so it must not change c.
func (c *call) solveOne(path string, reading table.Options, o design.Options, wantJSON bool) outcome {
	var t design.Table
	entry := batchEntry{File: path}
	f, err := read.Open(path)
	if err == nil {
		t, err = readTargets(f, reading, o)
	}
	if err == nil {
		entry.Result, err = design.Solve(o, t)
	}
	got := outcome{summary: report.Summarise(path, entry.Result, err), err: err}
	if err != nil {
		got.status, entry.Error = exitBadInput, say.Word(err, say.Flag)
	} else if !c.passes(entry.Result) {
		got.status = exitBreaks
	}
	if wantJSON {
		if got.json, err = report.JSON(entry, "    "); err != nil {
			got.status, got.err, got.json = exitBadInput, fmt.Errorf("%s: %w", path, err), []byte("null")
		}
		got.json = bytes.TrimSpace(got.json)
	}
	return got
}

// progress is a bar on a terminal.
type progress struct {
	w           io.Writer
	done, total int
	shown       bool
}

const barWidth = 40

func (p *progress) advance() {
	if p.done++; p.shown && (p.done == 1 || p.done*200/p.total != (p.done-1)*200/p.total) {
		fmt.Fprintf(p.w, "\r[%-*s] %d/%d", barWidth, strings.Repeat("#", p.done*barWidth/p.total), p.done, p.total)
	}
}

// clear uses spaces, since an old Windows console takes no escape codes.
func (p *progress) clear() {
	if p.shown {
		fmt.Fprintf(p.w, "\r%*s\r", barWidth+20, "")
	}
}
