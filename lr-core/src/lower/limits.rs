//! How far sugar may grow. Past each `MAX_` limit there is an error at the cause.

/// An alternative with up to this many forms, as four optional parts give, is always written out.
pub const FEW_FORMS: u64 = 16;

/// Past this many forms, helpers are used even where they make the parser decide a little earlier:
/// for optional parts that more symbols follow, and for inline rules with actions among them.
pub const MANY_FORMS: u64 = 256;

/// An alternative with up to this many forms is written out if its helpers have a part in a conflict.
pub const FORMS_IN_CONFLICT: u64 = 1024;

/// The forms of one alternative that may be written out, where no helper can stand for them.
pub const MAX_FORMS: u64 = 4096;

/// The symbols, options and groups that sugar may add to a grammar, over all forms.
pub const MAX_WRITTEN_OUT: usize = 500_000;

/// The instances of templates in a grammar.
pub const MAX_INSTANCES: usize = 5000;

/// The symbols, options and groups in all instances of templates together.
pub const MAX_INSTANTIATED: usize = 200_000;

/// The symbols, options and groups in a template's arguments, with parameters substituted.
pub const MAX_ARGUMENT_SIZE: usize = 2000;

/// How deep a template's arguments may nest, and also inline rules with the sugar in them.
pub const MAX_NESTING: usize = 64;

/// The symbols, options and groups in one form of an inline rule, with other rules substituted.
pub const MAX_INLINE_SIZE: u64 = 10_000;
