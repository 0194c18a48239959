//! A runtime that reads another table format.

mod other_version {
    pub mod __private {
        pub use lr_runtime::__private::*;

        pub mod runtime {
            pub use lr_runtime::*;

            macro_rules! expect_format {
                ($format:tt) => {
                    lr_runtime::__expect_format!(0);
                };
            }
            pub(crate) use expect_format as __expect_format;
        }
    }
}

lr_macros::grammar! {
    mod mismatched;
    %runtime crate::other_version;
    pub s = "x";
}

fn main() {}
