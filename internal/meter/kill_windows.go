package meter

import (
	"os/exec"
	"strconv"
)

// killWithChildren has the program's whole tree ended when the command is cancelled. A script's
// spotread would otherwise keep the meter open.
func killWithChildren(cmd *exec.Cmd) {
	cmd.Cancel = func() error {
		if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run() == nil {
			return nil
		}
		return cmd.Process.Kill()
	}
}
