//! Turns a `Spec` into a `Grammar`.
