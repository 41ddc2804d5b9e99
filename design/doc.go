// Package design turns targets, conditions and a part into a [Result]: the settings, their
// error budget and temperature, and a finding for each limit they break. It does no I/O.
//
// An error from this package means bad input. A design that breaks a limit is not an error: it
// is a Result whose Holds is false.
//
// No function changes its arguments, and no Result shares a figure with them or with its part,
// so all may be called from several goroutines at once. [Result.Encode] changes its Result.
//
// Three words of the code are its own. A seat is the place of one output: chip × outputs per chip + pin,
// counted from the pin for the highest voltage. A job is a part and its options, with the defaults
// filled in. The picture, as in [BestPicture], is the gamma accuracy that a panel shows.
//
// The name of a file says what it contains:
//
//   - job_*: what a caller can ask for, one job a file.
//   - record_*: what goes in and what comes out.
//   - limit_*: what judges a result, and gives its findings.
//   - step_*: the work that the jobs share: conditions, place, search, evaluate.
package design
