package version

import (
	"runtime/debug"
	"testing"
)

func TestVersionNamesTheModuleOrTheCommit(t *testing.T) {
	checkout := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	for _, c := range []struct {
		info           *debug.BuildInfo
		archived, want string
	}{
		{&debug.BuildInfo{Main: debug.Module{Version: "v1.2.3"}, Settings: checkout}, "$", "v1.2.3"},
		{&debug.BuildInfo{Main: debug.Module{Version: "(devel)"}, Settings: checkout}, "$", "0123456789ab+dirty"},
		{&debug.BuildInfo{Main: debug.Module{Version: "(devel)"}}, "abc1234", "abc1234"},
		{nil, "$", "unrecorded"},
	} {
		if got := of(c.info, c.archived); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
