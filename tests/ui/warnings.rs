//! What is unused is a warning, which `#[allow]` silences.

use lr_macros::grammar;

grammar! {
    mod loud;
    %token UNUSED = "u";
    %left "+";
    %precedence NEG;
    pub s = "x" "+" "y";
    forgotten = "f";
}

grammar! {
    mod each_allowed;
    #[allow(unused)]
    %token UNUSED = "u";
    #[allow(unused)]
    %precedence NEG;
    #[allow(unused_variables)]
    pub s = binding:"y" {};
    #[allow(dead_code)]
    forgotten = "f";
}

grammar! {
    #[allow(unused)]
    mod all_allowed;
    %token UNUSED = "u";
    %precedence NEG;
    pub s = binding:"y" {};
    forgotten = "f";
}

#[allow(deprecated)]
mod allowed_around {
    lr_macros::grammar! {
        mod g;
        %token UNUSED = "u";
        pub s = "y";
        forgotten = "f";
    }
}

fn main() {
    compile_error!("trybuild keeps the output only of a build that fails");
}
