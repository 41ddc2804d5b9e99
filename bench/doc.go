// Package bench holds the benchmarks of the whole program and of the answer's quality. It has
// no code of its own; docs/performance.md gives the results.
package bench
