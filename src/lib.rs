//! Finds the one set of end mills that machines a batch of STEP parts soonest.
