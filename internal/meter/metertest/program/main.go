// Program is the simulated meter by itself. It starts several times faster than a large test binary.
package main

import _ "github.com/tapgen/tapgen/internal/meter/metertest" // its init is the program

func main() {}
