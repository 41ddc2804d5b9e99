package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// takesColor switches escape codes on, which an old console refuses.
func takesColor(f *os.File) bool {
	var mode uint32
	handle := windows.Handle(f.Fd())
	return windows.GetConsoleMode(handle, &mode) == nil && windows.SetConsoleMode(handle, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
