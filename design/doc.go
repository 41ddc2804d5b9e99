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
// # The files
//
// A job_ file has what a caller can ask for, a record_ file what goes in and out, a step_ file
// work that jobs share, and a limit_ file what judges a result. By feature:
//
//	every design          record_options, record_table, record_result, step_conditions, step_evaluate, step_notes
//	saved designs         record_saved, record_history, record_validate, limit_file
//	taps and codes        job_solve, step_place, step_seat, step_search, step_references, step_spares,
//	                      step_share, step_tolerance, limit_outputs, limit_supply
//	existing settings     job_check, record_settings
//	error and heat        step_accuracy, step_heat, limit_chip
//	bus data              job_encode, job_match, record_program
//	external resistors    job_trim, step_resistors, record_trim, limit_trim
//	gamma accuracy        job_picture, step_picture, limit_picture
//	grading a ramp        job_grade, limit_ramp, limit_order, limit_sweeps, limit_meter, limit_measurement
//	tuning                job_tune, step_trial, step_learn, step_pool, step_polarity, step_peak, step_doubt,
//	                      record_tune, limit_confirmed, limit_video
//	a lot                 step_learn_lot, step_lot, record_lot, limit_lot
//	flicker               job_balance, step_flicker, step_centers, record_flicker, limit_flicker
//	yield                 step_spread, step_simulate, step_population, record_spread, limit_yield
//	choosing a part       job_compare, step_plans, step_cost, step_pick, step_sure, record_comparison
package design
