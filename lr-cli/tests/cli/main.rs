//! The `lr` command and its yacc reader.

mod reader;
