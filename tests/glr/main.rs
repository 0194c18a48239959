//! `%glr`: the engine against independent judges, and generated parsers as users see them.

mod pitfalls;
