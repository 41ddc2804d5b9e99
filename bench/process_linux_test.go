package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/tapgen/tapgen/part"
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

// widePart is an EL5625 with 32 outputs, and so with neither VCOM nor a control register.
func widePart(b *testing.B) []byte {
	p, err := part.Builtin("el5625")
	if err != nil {
		b.Fatal(err)
	}
	p.Name, p.VCOM, p.Bus.Control = "wide", nil, nil
	for register := 18; register < 32; register++ {
		last := &p.Outputs[2]
		last.Pins, last.Registers = append(last.Pins, fmt.Sprint("OUT", register)), append(last.Registers, register)
	}
	text, err := toml.Marshal(p)
	if err != nil {
		b.Fatal(err)
	}
	return regexp.MustCompile(`(?m)^\w+ = \[\]\n`).ReplaceAll(text, nil)
}

// BenchmarkProcess runs each command in turns with the one it is measured against.
func BenchmarkProcess(b *testing.B) {
	dir := b.TempDir()
	program, targets, version := filepath.Join(dir, "tapgen"), "../examples/targets.csv", []string{"--version"}
	if out, err := exec.Command("go", "build", "-o", program, "../cmd/tapgen").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	picture := []string{"solve", "--vt", "../testdata/panel-a-vt.csv", "--driver", "../testdata/panel-a-driver.csv", "--center", "6.71", "--v-black", "0.65", "--v-white", "5.03"}
	deep := filepath.Join(dir, "12-bit.csv")
	if err := os.WriteFile(deep, []byte("grey\n0\n16\n64\n128\n256\n512\n768\n1024\n1536\n2048\n2560\n3072\n3456\n3776\n4000\n4095\n"), 0o666); err != nil {
		b.Fatal(err)
	}
	wide := filepath.Join(dir, "wide.toml") // no built-in part has 32 outputs
	if err := os.WriteFile(wide, widePart(b), 0o666); err != nil {
		b.Fatal(err)
	}
	few, many := writePanels(b, 1000), writePanels(b, 10000)
	for _, c := range []struct {
		name         string
		args, beside []string
	}{
		{"solve", []string{"solve", targets}, version},
		{"compare", []string{"compare", targets}, version},
		{"form", []string{"form", targets, "-o", filepath.Join(dir, "f.xlsx"), "-o", filepath.Join(dir, "f.pdf")}, version},
		{"picture", picture, version},
		{"picture-el5625", slices.Concat(picture, []string{"--part", "el5625"}), version},
		{"picture-spread", slices.Concat(picture, []string{"--spread"}), version},
		{"picture-12-bit", slices.Concat(picture, []string{"--driver", deep, "--part-file", wide}), version},
		{"tune", []string{"tune", "../testdata/panel-a-voltages.csv", "--measured", "../testdata/panel-a-ramp.csv", "--driver", "../testdata/panel-a-driver.csv", "--part", "el5625"}, version},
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
