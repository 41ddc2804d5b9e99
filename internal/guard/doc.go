// Package guard has no code. Its tests hold the whole module to its rules: the direction of
// imports, and a library that cannot be misused in silence. docs/layout.md describes them.
package guard
