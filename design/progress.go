package design

import (
	"cmp"
	"runtime"
	"sync"
)

// Progress is told how far long work has come, by one goroutine at a time.
type Progress interface {
	Reach(share float64) // from 0 to 1
}

// A stage is a part of some work. Its own 0 to 1 are from and to of the whole, which may be nil.
type stage struct {
	whole    Progress
	from, to float64
}

func (s stage) Reach(share float64) {
	if s.whole != nil {
		s.whole.Reach(s.from + share*(s.to-s.from))
	}
}

// evenStage returns the i-th of n equal stages.
func evenStage(whole Progress, i, n int) stage {
	return stage{whole, float64(i) / float64(n), float64(i+1) / float64(n)}
}

// inParallel does n pieces of work on every core, and returns the error of the first that has one.
func inParallel(n int, progress stage, do func(i int) error) error {
	var (
		all  sync.WaitGroup
		lock sync.Mutex
		done int
	)
	errs, cores := make([]error, n), make(chan struct{}, runtime.GOMAXPROCS(0))
	for i := range n {
		cores <- struct{}{}
		all.Go(func() {
			errs[i] = do(i)
			<-cores
			lock.Lock()
			defer lock.Unlock()
			done++
			progress.Reach(float64(done) / float64(n))
		})
	}
	all.Wait()
	return cmp.Or(errs...)
}
