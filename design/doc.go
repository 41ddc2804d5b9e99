// Package design turns targets, conditions and a part into a [Result]: the settings, their
// error budget and temperature, and a finding for each limit they break. It does no I/O.
//
// An error from this package means bad input. A design that breaks a limit is not an error: it
// is a Result whose Holds is false.
//
// No function changes its arguments, and no Result shares a figure with them or with its part,
// so all may be called from several goroutines at once. [Result.Encode] changes its Result.
//
// The name of a file says what it holds:
//
//   - job_*: what a caller can ask for, one job a file.
//   - record_*: what goes in and what comes out.
//   - limit_*: what judges a result, and gives its findings.
//   - step_*: the work that the jobs share: conditions, place, search, evaluate.
package design
