//go:build unix

package meter

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives the program a process group of its own, and has the whole group killed
// when the command is cancelled. A script's spotread would otherwise keep the meter open.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
