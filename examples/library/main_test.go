package main

func Example() {
	main()
	// Output:
	// holds: true, VREG 9.28 V, worst nominal error 5.6 mV
	// VREF1 VOUT18 490
	// VREF2 VOUT17 474
}
