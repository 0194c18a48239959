//! Empty: `cargo package --workspace` needs a target inside each package's own folder.
