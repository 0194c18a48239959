//! Builds the DFA of the built-in lexer.
