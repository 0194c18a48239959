//! Seeded random grammars and independent judges, for the tests and benchmarks.
