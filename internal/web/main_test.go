package web

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// afterAll ends what the tests share.
var afterAll struct {
	sync.Mutex
	steps []func()
}

func cleanUpAfterAll(step func()) {
	afterAll.Lock()
	defer afterAll.Unlock()
	afterAll.steps = append(afterAll.steps, step)
}

func TestMain(m *testing.M) {
	m.Run()
	for _, step := range afterAll.steps {
		step()
	}
}

// sharedBrowser has one tab, so its tests cannot be parallel. The flags keep that tab in one process.
var sharedBrowser = sync.OnceValue(func() context.Context {
	ctx, stop := startBrowser(chromedp.DisableGPU,
		chromedp.Flag("process-per-site", true), chromedp.Flag("disable-back-forward-cache", true))
	cleanUpAfterAll(stop)
	return ctx
})

// unusedFeatures are chromedp's own list, and the pages that Chromium would load for its address bar.
const unusedFeatures = "Translate,BlinkGenPropertyTrees," +
	"WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI"

func startBrowser(flags ...chromedp.ExecAllocatorOption) (ctx context.Context, stop func()) {
	ours := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath("chromium"), chromedp.NoSandbox, chromedp.StartTimeout(time.Minute),
		chromedp.Flag("disable-features", unusedFeatures),
	}
	all := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], ours, flags)
	ctx, stopProcess := chromedp.NewExecAllocator(context.Background(), all...)
	ctx, stopTab := chromedp.NewContext(ctx)
	must(0, chromedp.Do(ctx))
	return ctx, func() {
		stopTab()
		stopProcess()
	}
}

var program, meterProgram = builtOnce("../../cmd/tapgen"), builtOnce("../meter/metertest/program")

// builtOnce returns a function that gives the path of a package's program.
func builtOnce(pkg string) func(testing.TB) string {
	build := sync.OnceValues(func() (string, error) {
		folder := must(os.MkdirTemp("", "tapgen"))
		cleanUpAfterAll(func() { os.RemoveAll(folder) })
		path := filepath.Join(folder, filepath.Base(pkg)+".exe")
		if out, err := exec.Command("go", "build", "-ldflags=-s", "-o", path, pkg).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w\n%s", err, out)
		}
		return path, nil
	})
	return func(t testing.TB) string {
		path, err := build()
		if err != nil {
			t.Fatal(err)
		}
		return path
	}
}
