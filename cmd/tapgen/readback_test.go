package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/tapgen/tapgen/design"
	"github.com/tapgen/tapgen/internal/base/testtool"
	"github.com/tapgen/tapgen/part"
)

func TestEveryFileOfCodesReadsBackTheSame(t *testing.T) {
	for _, name := range testtool.Sample(part.Names()[1:], 2, 0) {
		p, dir := must(part.Builtin(name)), t.TempDir()
		modes, files := p.Bus.Modes, []string{"c.json", "c.csv", "c.hex", "c.h", "c.sh"}
		if modes == nil {
			modes, files = []part.Mode{""}, files[:4]
		}
		for _, targets := range []string{"add8708-table6.csv", "pin-table.csv"} {
			for _, mode := range modes {
				args := []string{"codes", data(targets), "--part", name, "--format", "json"}
				if p.Bus.Banks != nil {
					args = append(args, "--bank", "1")
				}
				if mode != "" {
					args = append(args, "--mode", string(mode))
				} else if p.Bus.Control != nil {
					args = append(args, "--osc", "external", "--bandgap-trim", "14")
				}
				for _, file := range files {
					args = append(args, "-o", filepath.Join(dir, file))
				}
				var stdout, stderr bytes.Buffer
				if run(args, &stdout, &stderr) != 0 {
					continue // the part cannot serve these targets
				}
				want := result(t, "codes", filepath.Join(dir, "c.json"))
				if !strings.Contains(stdout.String(), want.Fingerprint) {
					t.Errorf("%q: the JSON reads back as %s", args, want.Fingerprint)
				}
				for _, file := range files {
					command := "codes"
					if file == "c.csv" { // codes would solve its targets again
						command = "check"
					}
					got := result(t, command, filepath.Join(dir, file), "--part", name)
					if got.Fingerprint != want.Fingerprint || got.SupplyV != want.SupplyV || got.SupplyFrom == design.Default != (want.SupplyFrom == design.Default) ||
						!slices.EqualFunc(got.Channels, want.Channels, func(a, b design.Channel) bool { return a.Used == b.Used }) ||
						slices.ContainsFunc(got.Findings, func(f design.Finding) bool { return f.Code == "input" }) ||
						got.Program != nil && !slices.EqualFunc(got.Program.Transfers, want.Program.Transfers, func(a, b design.Transfer) bool { return slices.Equal(a.Bytes, b.Bytes) }) {
						t.Errorf("%q: %s reads back as %s on %g V, with %v", args, file, got.Fingerprint, got.SupplyV, got.Findings)
					}
				}
			}
		}
		if entries := must(os.ReadDir(dir)); len(entries) != len(files) {
			t.Errorf("the %s served none of the tables", name)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestFailedStandardOutputWritesNothing(t *testing.T) {
	dir := t.TempDir()
	old := filepath.Join(dir, "old.json")
	if err := os.WriteFile(old, []byte("before"), 0o666); err != nil {
		t.Fatal(err)
	}
	status := run([]string{"solve", data("pin-table.csv"), "-o", old, "-o", filepath.Join(dir, "new.csv")}, fullDisk{}, &bytes.Buffer{})
	if entries := must(os.ReadDir(dir)); status != 2 || len(entries) != 1 || string(must(os.ReadFile(old))) != "before" {
		t.Errorf("exit status %d, and the folder holds %v", status, entries)
	}
}

// A batch writes JSON as it goes. Once the first byte has come, it waits on the pipe with its file half written.
func TestSignalsLeaveNoTemporaryFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send these signals here")
	}
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE} {
		dir := t.TempDir()
		cmd := exec.Command("tapgen", append([]string{"solve", "--format", "json", "-o", filepath.Join(dir, "all.json")}, slices.Repeat([]string{data("pin-table.csv")}, 100)...)...)
		stdout := must(cmd.StdoutPipe())
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		must(stdout.Read(make([]byte, 1)))
		during := must(os.ReadDir(dir))
		if sig == syscall.SIGPIPE || signal.Ignored(sig) {
			stdout.Close()
		} else if err := cmd.Process.Signal(sig); err != nil {
			t.Fatal(err)
		}
		if err, after := cmd.Wait(), must(os.ReadDir(dir)); err == nil || len(during) != 1 || len(after) != 0 {
			t.Errorf("%v: %v, with %v before it and %v after", sig, err, during, after)
		}
	}
}

// A spreadsheet may save tapgen's CSV with other separators and quotes, or as a workbook.
func TestOwnCSVKeepsItsBusWhenSavedAgain(t *testing.T) {
	dir := t.TempDir()
	fresh := filepath.Join(dir, "fresh.csv")
	tapgen(t, 0, "codes", data("lg-la070wv1.csv"), "--vdd", "10", "--part", "buf12840", "--bank", "1", "--i2c-address", "0x75", "-o", fresh)
	for _, source := range []string{fresh, data("v1-08545d1/buf12840.csv")} {
		rows := must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(must(os.ReadFile(source)), []byte("\ufeff")))).ReadAll())
		book, files := excelize.NewFile(), map[string]string{}
		for i, row := range rows {
			must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
			files["quotes.csv"] += `"` + strings.Join(row, `","`) + "\"\r\n"
			files["no-fingerprint.csv"] += `"` + strings.Join(slices.Delete(slices.Clone(row), 9, 10), `","`) + "\"\n"
			files["tabs.txt"] += strings.Join(row, "\t") + "\n"
			files["semicolons.csv"] += `"` + strings.ReplaceAll(strings.Join(row, `";"`), ".", ",") + "\"\n"
		}
		files["book.xlsx"] = must(book.WriteToBuffer()).String()
		for name, text := range files {
			path := filepath.Join(dir, name)
			must(0, os.WriteFile(path, []byte(text), 0o666))
			if out := tapgen(t, 0, "codes", path, "--part", "buf12840", "--strict", "--format", "hex"); !strings.Contains(out, "\n75 10 03 ") {
				t.Errorf("%s as %s:\n%s", filepath.Base(source), name, out)
			}
		}
	}
}
