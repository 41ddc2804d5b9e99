package safefile

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailedCommitPutsEverythingBack(t *testing.T) {
	dir := t.TempDir()
	old, fresh, blocked := filepath.Join(dir, "old"), filepath.Join(dir, "fresh"), filepath.Join(dir, "blocked")
	if err := os.WriteFile(old, []byte("before"), 0o666); err != nil {
		t.Fatal(err)
	}
	var s Set
	for _, path := range []string{old, fresh, blocked} {
		w, err := s.Create(path)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = io.WriteString(w, "after")
	}
	if err := os.MkdirAll(filepath.Join(blocked, "in the way"), 0o777); err != nil {
		t.Fatal(err)
	}
	err := s.Commit()
	s.Discard()
	text, _ := os.ReadFile(old)
	if entries, _ := os.ReadDir(dir); err == nil || string(text) != "before" || len(entries) != 2 {
		t.Errorf("error %v, old file %q, folder %v", err, text, entries)
	}
}
