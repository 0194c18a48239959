//! What the reader makes of good grammars, what it says of bad ones, and that it never panics.

mod messages;
mod mutations;
mod outline;
mod reading;
mod recovery;
