// Package safefile writes a set of files so that all of them appear whole, or none changes.
package safefile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Set is files that are being written under temporary names. Call Discard when done with it,
// after Commit too.
type Set struct {
	// Inputs are the files that were read, which must not be overwritten.
	Inputs  []string
	files   []*pending
	mu      sync.Mutex // a signal may come at any time
	signals chan os.Signal
}

type pending struct {
	name, path, backup string
	temp               *os.File
	buffer             *bufio.Writer
}

// Create starts a file.
func (s *Set) Create(name string) (io.Writer, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.signals == nil {
		s.watch()
	}
	path, err := s.destination(name)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", name, err)
	}
	temp, err := os.OpenFile(tempName(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, failure(name, err)
	}
	p := &pending{name: name, path: path, temp: temp, buffer: bufio.NewWriterSize(temp, 64<<10)}
	s.files = append(s.files, p)
	if old, err := os.Stat(path); err == nil {
		if err := temp.Chmod(old.Mode().Perm()); err != nil {
			return nil, failure(name, err)
		}
	}
	return p.buffer, nil
}

// destination follows links, so that a link stays one, and refuses what must not be replaced.
func (s *Set) destination(name string) (string, error) {
	path, err := filepath.EvalSymlinks(name)
	if err != nil {
		folder, err := filepath.EvalSymlinks(filepath.Dir(name))
		if err != nil {
			return "", fmt.Errorf("there is no folder %s", filepath.Dir(name))
		}
		path = filepath.Join(folder, filepath.Base(name))
	}
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	// Windows and macOS ignore case in file names.
	if slices.ContainsFunc(s.files, func(p *pending) bool { return strings.EqualFold(p.path, path) }) {
		return "", errors.New("it is named twice")
	}
	old, err := os.Stat(path)
	switch {
	case err != nil:
		return path, nil
	case !old.Mode().IsRegular():
		return "", errors.New("it is a directory or a device, not a file")
	case old.Mode().Perm()&0o222 == 0:
		return "", errors.New("it is read-only")
	}
	for _, input := range s.Inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(info, old) {
			return "", errors.New("it is an input of this command; choose another name")
		}
	}
	return path, nil
}

func tempName(path string) string {
	return filepath.Join(filepath.Dir(path), ".tapgen-"+rand.Text()[:12]+".tmp")
}

func failure(name string, err error) error {
	return fmt.Errorf("cannot write %s: %w", name, cmp.Or(errors.Unwrap(err), err))
}

// Commit gives every file its name. If one fails, as a workbook that is open in Excel does, the
// others are put back as they were.
func (s *Set) Commit() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.files {
		if err := cmp.Or(p.buffer.Flush(), p.temp.Sync(), p.temp.Close()); err != nil {
			return failure(p.name, err)
		}
	}
	for i, p := range s.files {
		if err := p.install(); err != nil {
			undo(s.files[:i])
			p.restore()
			return failure(p.name, err)
		}
	}
	return nil
}

// Undo puts back what a Commit that succeeded has replaced.
func (s *Set) Undo() {
	s.mu.Lock()
	defer s.mu.Unlock()
	undo(s.files)
}

func undo(installed []*pending) {
	for _, p := range installed {
		if p.backup == "" {
			os.Remove(p.path)
		}
		p.restore()
	}
}

func (p *pending) install() error {
	if info, err := os.Lstat(p.path); !errors.Is(err, fs.ErrNotExist) && (err != nil || !info.IsDir()) {
		// A hard link keeps the old file under its name until the new one takes over.
		backup := tempName(p.path)
		if os.Link(p.path, backup) != nil {
			if err := os.Rename(p.path, backup); err != nil {
				return err
			}
		}
		p.backup = backup
	}
	return os.Rename(p.temp.Name(), p.path)
}

// restore puts the old file back. If even that fails and the backup is the only copy, it stays.
func (p *pending) restore() {
	if p.backup != "" && os.Rename(p.backup, p.path) != nil {
		if replaced := !exists(p.temp.Name()); replaced || !exists(p.path) {
			p.backup = ""
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Discard removes whatever is still under a temporary name.
func (s *Set) Discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeTemporary()
	s.unwatch()
}

func (s *Set) removeTemporary() {
	for _, p := range s.files {
		p.temp.Close()
		os.Remove(p.temp.Name())
		if p.backup != "" {
			os.Remove(p.backup)
		}
	}
	s.files = nil
}
