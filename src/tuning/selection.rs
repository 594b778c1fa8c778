//! When a feature counts as finished, and how long the search for the best set may run.
