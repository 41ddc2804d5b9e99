package main

import (
	"bufio"
	"cmp"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func TestServePrintsItsAddressAndEndsInOrder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send Ctrl-C here")
	}
	serveUntil(t, os.Interrupt)
	if !signal.Ignored(syscall.SIGHUP) {
		serveUntil(t, syscall.SIGHUP)
	}
}

// serveUntil wants status 0, which serve gives only after a run has left its best design on the chip.
func serveUntil(t *testing.T, end os.Signal) {
	cmd := exec.Command("tapgen", "serve", data("pin-table.csv"), "--port", "0", "--no-browser")
	out := must(cmd.StdoutPipe())
	must(0, cmd.Start())
	defer cmd.Process.Kill()
	address := strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n')))
	if !regexp.MustCompile(`^http://127\.0\.0\.1:\d+/\w{26}/$`).MatchString(address) {
		t.Fatal(address)
	}
	r := must(http.Post(address+"view", "", strings.NewReader("{}")))
	defer r.Body.Close()
	if page := string(must(io.ReadAll(r.Body))); !strings.Contains(page, "HOLDS") {
		t.Errorf("%.500s", page)
	}
	tapgen(t, 2, "serve", "--no-browser", "--part", "nope")
	tapgen(t, 2, "serve", "--no-browser", "--port", must(url.Parse(address)).Port())
	if err := cmp.Or(cmd.Process.Signal(end), cmd.Wait()); err != nil {
		t.Error(end, err)
	}
}
