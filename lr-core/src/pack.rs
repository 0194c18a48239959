//! Packs a table into the format of the runtime.
