// Package version names the build.
package version

import (
	"cmp"
	"runtime/debug"
	"strings"
)

// release is set by scripts/dist, through the linker.
var release string

// archived is filled in by git archive, whose copies have no history for the Go tool to read.
const archived = "$Format:%h$"

// String returns the release, or else what the Go tool recorded of the module or the checkout.
func String() string {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(release, of(info, archived))
}

func of(info *debug.BuildInfo, archived string) string {
	if info == nil {
		info = &debug.BuildInfo{}
	}
	if v := info.Main.Version; v != "" && v != "(devel)" {
		return v
	}
	var commit, dirty string
	for _, s := range info.Settings {
		if s.Key == "vcs.revision" {
			commit = s.Value[:min(len(s.Value), 12)]
		} else if s.Key == "vcs.modified" && s.Value == "true" {
			dirty = "+dirty"
		}
	}
	switch {
	case commit != "":
		return commit + dirty
	case !strings.HasPrefix(archived, "$"):
		return archived
	}
	return "unrecorded" // go run records nothing without -buildvcs=true
}
