package safefile

import (
	"os"
	"os/signal"
	"syscall"
)

// watch sees to it that a signal which ends the program leaves no temporary file. A closed pipe
// becomes an error of the write, so that the caller can undo the set.
func (s *Set) watch() {
	s.signals = make(chan os.Signal, 4)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE} {
		if !signal.Ignored(sig) {
			signal.Notify(s.signals, sig)
		}
	}
	go func(signals <-chan os.Signal) {
		for sig := range signals {
			if sig != syscall.SIGPIPE {
				s.mu.Lock() // for good: nothing more is to be written
				s.removeTemporary()
				os.Exit(128 + int(sig.(syscall.Signal)))
			}
		}
	}(s.signals)
}

func (s *Set) unwatch() {
	if s.signals != nil {
		signal.Stop(s.signals)
		close(s.signals)
		s.signals = nil
	}
}
