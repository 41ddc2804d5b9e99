package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// A usage is what the runs of one command took.
type usage struct {
	wall, cpu time.Duration
	peakMB    float64
}

func (u *usage) run(b *testing.B, program string, args []string) {
	cmd, start := exec.Command(program, args...), time.Now()
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v", cmd, err)
	}
	u.wall += time.Since(start)
	u.cpu += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	u.peakMB = max(u.peakMB, float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
}

func writePanels(b *testing.B, count int) string {
	dir, rng := b.TempDir(), rand.New(rand.NewPCG(1, 1))
	for i := range count {
		text := "channel,voltage\n"
		for k, v := range panelTable(rng) {
			text += fmt.Sprintf("V%d,%.3f\n", k+1, v)
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%05d.csv", i)), []byte(text), 0o666); err != nil {
			b.Fatal(err)
		}
	}
	return dir
}

// BenchmarkProcess runs each command in turns with the one it is measured against.
func BenchmarkProcess(b *testing.B) {
	dir := b.TempDir()
	program, targets, version := filepath.Join(dir, "tapgen"), "../examples/targets.csv", []string{"--version"}
	if out, err := exec.Command("go", "build", "-o", program, "../cmd/tapgen").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	few, many := writePanels(b, 1000), writePanels(b, 10000)
	for _, c := range []struct {
		name         string
		args, beside []string
	}{
		{"solve", []string{"solve", targets}, version},
		{"compare", []string{"compare", targets}, version},
		{"form", []string{"form", targets, "-o", filepath.Join(dir, "f.xlsx"), "-o", filepath.Join(dir, "f.pdf")}, version},
		{"10000-files", []string{"solve", many}, []string{"solve", few}},
		{"10000-files-json", []string{"solve", many, "--format", "json"}, []string{"solve", few, "--format", "json"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var own, beside usage
			for b.Loop() {
				own.run(b, program, c.args)
				beside.run(b, program, c.beside)
			}
			b.ReportMetric(0, "ns/op") // it would count both commands
			b.ReportMetric(own.wall.Seconds()*1e3/float64(b.N), "ms")
			b.ReportMetric(beside.wall.Seconds()*1e3/float64(b.N), "beside-ms")
			b.ReportMetric(float64(own.wall)/float64(beside.wall), "ratio")
			b.ReportMetric(float64(own.cpu)/float64(own.wall), "cores")
			b.ReportMetric(own.peakMB, "peak-MB")
		})
	}
}
