package web

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/net/websocket"

	"github.com/tapgen/tapgen/internal/app"
	"github.com/tapgen/tapgen/internal/base/testtool"
)

// This file takes one short walk in Firefox, by WebDriver BiDi, and in WebKit, by classic WebDriver.

// An object is a message of either protocol.
type object = map[string]any

// An otherBrowser has one page open. Both protocols describe the pointer and the keys in the same way.
type otherBrowser struct {
	*testing.T
	get     func(expression string) string // awaits a promise
	perform func(source object)
}

func TestOtherBrowsersGoFromPasteToTheForm(t *testing.T) {
	slowWalk(t)
	for name, visit := range map[string]func(*testing.T, string) otherBrowser{"Firefox": firefox, "WebKit": webKit} {
		t.Run(name, func(t *testing.T) {
			b := visit(t, serving(t, app.Request{}))
			b.click("paste")
			b.press("V1 9.105\nV2 7.13\nV3 4.435\nV4 0.7")
			b.pressWithControl("axv") // so the paste is the browser's own
			b.click("next")
			b.click("cell-2-1")
			b.press("4.5")
			if got := b.get(`document.getElementById('cell-2-1').value`); got != "4.5" {
				t.Fatalf("a click on 4.435, and typing 4.5, gives %s", got)
			}
			if got := b.get(`document.getElementById('verdict').textContent`); !strings.Contains(got, "HOLDS") {
				t.Fatal("the verdict is", got)
			}
			b.click("to-take")
			form := newTestServer(app.Request{}).after(reply{}, "file - request.xlsx:"+b.download("request.xlsx"))
			if got := fmt.Sprint(form.work().project.Tables()[0].Targets[2].Volts); got != "4.5" {
				t.Errorf("the form's third target is %s V", got)
			}
		})
	}
}

func (b otherBrowser) click(id string) {
	element := fmt.Sprintf("document.getElementById(%q)", id)
	waitFor(b, func() bool { return b.get("!!"+element) == "true" })
	var at struct{ X, Y int }
	must(0, json.Unmarshal([]byte(b.get(`(e => {
		e.scrollIntoView({ block: 'center' });
		const box = e.getBoundingClientRect();
		return JSON.stringify({ X: Math.round(box.x + box.width / 2), Y: Math.round(box.y + box.height / 2) });
	})(`+element+`)`)), &at))
	b.act("pointer", object{"type": "pointerMove", "x": at.X, "y": at.Y},
		object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
}

// WebDriver's codes for keys that are no characters.
const enterKey, controlKey = "\uE007", "\uE009"

func strokes(keys string) (actions []object) {
	for _, key := range strings.ReplaceAll(keys, "\n", enterKey) {
		actions = append(actions, object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
	}
	return actions
}

func (b otherBrowser) press(keys string) { b.act("key", strokes(keys)...) }

func (b otherBrowser) pressWithControl(keys string) {
	control := strokes(controlKey)
	for _, key := range keys {
		letter := strokes(string(key))
		b.act("key", control[0], letter[0], letter[1], control[1])
	}
}

func (b otherBrowser) act(device string, actions ...object) {
	b.perform(object{"type": device, "id": device, "actions": actions})
	b.get(answered)
}

// download takes the file from the page's link, as neither driver can answer a dialog for saving it.
func (b otherBrowser) download(name string) string {
	b.get(`void (window.saved = new Promise((resolve) => {
		URL.createObjectURL = (blob) => resolve(blob.arrayBuffer());
		HTMLAnchorElement.prototype.click = () => {};
	}))`)
	b.click("get-" + name)
	encoded := b.get(`saved.then((data) => btoa(String.fromCharCode(...new Uint8Array(data))))`)
	return string(must(base64.StdEncoding.DecodeString(encoded)))
}

// isolated returns a command that has a home of its own.
func isolated(t *testing.T, program string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(program); err != nil {
		testtool.Missing(t, program)
	}
	home := must(os.MkdirTemp("", "tapgen"))
	cleanUpAfterAll(func() { os.RemoveAll(home) }) // a browser's children outlive it for a moment
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = home, []string{"HOME=" + home, "PATH=" + os.Getenv("PATH")}
	return cmd
}

// launch starts a program, and stops it when the test ends.
func launch(t *testing.T, cmd *exec.Cmd) {
	must(0, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended
		_ = cmd.Wait()
	})
}

func firefox(t *testing.T, address string) otherBrowser {
	const origin = "http://127.0.0.1" // package websocket always sends one
	cmd := isolated(t, "firefox-esr", "--headless", "--no-remote", "--profile", ".", "--remote-debugging-port", "0",
		"--remote-allow-origins", origin)
	const offline = `user_pref("network.dns.disabled", true);` // the workbench's address needs no name
	must(0, os.WriteFile(filepath.Join(cmd.Dir, "user.js"), []byte(offline), 0o666))
	launch(t, cmd)
	var server struct {
		Port int `json:"ws_port"`
	}
	waitFor(t, func() bool {
		data, _ := os.ReadFile(filepath.Join(cmd.Dir, "WebDriverBiDiServer.json"))
		return json.Unmarshal(data, &server) == nil
	})
	conn := must(websocket.Dial(fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), "", origin))
	t.Cleanup(func() { conn.Close() })
	must(0, conn.SetDeadline(time.Now().Add(3*time.Minute)))
	type result struct {
		Context          string
		Result           struct{ Value string }
		ExceptionDetails *struct{ Text string }
	}
	call := func(method string, params object) result {
		var answer struct {
			Error, Message string
			Result         result
		}
		must(0, websocket.JSON.Send(conn, object{"id": 1, "method": method, "params": params}))
		must(0, websocket.JSON.Receive(conn, &answer))
		if thrown := answer.Result.ExceptionDetails; answer.Error != "" || thrown != nil {
			t.Fatal(method, answer.Message, thrown)
		}
		return answer.Result
	}
	call("session.new", object{"capabilities": object{}})
	page := call("browsingContext.create", object{"type": "tab"}).Context
	call("browsingContext.navigate", object{"context": page, "url": address, "wait": "complete"})
	return otherBrowser{t,
		func(expression string) string {
			return call("script.evaluate", object{"expression": asText(expression), "awaitPromise": true,
				"target": object{"context": page}}).Result.Value
		},
		func(source object) {
			call("input.performActions", object{"context": page, "actions": []object{source}})
		},
	}
}

func asText(expression string) string { return "Promise.resolve(" + expression + ").then(String)" }

func webKit(t *testing.T, address string) otherBrowser {
	free := must(net.Listen("tcp", "127.0.0.1:0"))
	driver := isolated(t, "WebKitWebDriver", "--host=127.0.0.1", fmt.Sprint("--port=", free.Addr().(*net.TCPAddr).Port))
	screen := isolated(t, "Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24")
	number := bufio.NewReader(must(screen.StdoutPipe()))
	launch(t, screen)
	driver.Env = append(driver.Env, "DISPLAY=:"+strings.TrimSpace(must(number.ReadString('\n'))),
		"WEBKIT_DISABLE_COMPOSITING_MODE=1")
	free.Close()
	launch(t, driver)
	url, client := "http://"+free.Addr().String(), http.Client{Timeout: time.Minute}
	waitFor(t, func() bool {
		status, err := client.Get(url + "/status")
		return err == nil && status.Body.Close() == nil
	})
	call := func(method, path string, params object, value any) {
		answer := must(client.Do(must(http.NewRequest(method, url+path, bytes.NewReader(must(json.Marshal(params)))))))
		defer answer.Body.Close()
		var body struct{ Value json.RawMessage }
		must(0, json.NewDecoder(answer.Body).Decode(&body))
		if answer.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s", path, body.Value)
		}
		if value != nil {
			must(0, json.Unmarshal(body.Value, value))
		}
	}
	var session struct{ SessionID string }
	call("POST", "/session", object{"capabilities": object{}}, &session)
	url += "/session/" + session.SessionID
	t.Cleanup(func() { call("DELETE", "", nil, nil) })
	call("POST", "/url", object{"url": address}, nil)
	return otherBrowser{t,
		func(expression string) (text string) {
			call("POST", "/execute/sync", object{"script": "return " + asText(expression), "args": []string{}}, &text)
			return text
		},
		func(source object) { call("POST", "/actions", object{"actions": []object{source}}, nil) },
	}
}
