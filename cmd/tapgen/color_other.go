//go:build !windows

package main

import "os"

func takesColor(*os.File) bool { return true }
