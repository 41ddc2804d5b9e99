package main

import (
	"bufio"
	"cmp"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestServePrintsItsAddressAndStopsOnCtrlC(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot send Ctrl-C here")
	}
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
	if err := cmp.Or(cmd.Process.Signal(os.Interrupt), cmd.Wait()); err != nil {
		t.Error(err)
	}
}
