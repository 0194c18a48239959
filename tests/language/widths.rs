//! Grammars whose numbers outgrow 7, 8 and 16 bits.

use lr_macros::grammar;

/// A module with a one-token alternative for each name, and a rule of all the names twice.
macro_rules! wide {
    ($module:ident $layout:ident $($name:ident)*) => {
        mod $module {
            use super::*;

            #[derive(Clone, Copy, Debug, PartialEq)]
            pub enum Tok { $($name),* }

            grammar! {
                mod g;
                %tables $layout;
                %input Tok;
                $(%token $name = Tok::$name;)*
                pub one: Tok = $($name { Tok::$name })|*;
                pub long: (Tok, Tok, usize) = a:one $($name)* $($name)* b:one { (a, b, $span.end) };
            }

            const ALL: &[Tok] = &[$(Tok::$name),*];

            #[test]
            fn each_token_picks_its_own_alternative() {
                for &token in ALL {
                    assert_eq!(g::one::parse([token]), Ok(token));
                }
                let error = g::one::parse([Tok::Aa; 0]).unwrap_err();
                assert!(error.expected().eq([$(stringify!($name)),*]));
            }

            #[test]
            fn a_long_rule_keeps_its_ends_and_its_place() {
                let mut tokens = [&[Tok::Ab], ALL, ALL, &[Tok::Ac]].concat();
                assert_eq!(g::long::parse(tokens.clone()), Ok((Tok::Ab, Tok::Ac, tokens.len())));
                let at = tokens.len() - 2;
                let missing = format!("{:?}", tokens.remove(at));
                let error = g::long::parse(tokens).unwrap_err();
                assert_eq!((error.span().start, error.expected().collect()), (at, vec![&*missing]));
            }
        }
    };
}

macro_rules! widths {
    ([$($first:ident)*] [$($more:ident)*]) => {
        wide!(fast_128 fast $($first)*);
        wide!(small_128 small $($first)*);
        // Over 500 states by 257 tokens are past 65,535 entries.
        wide!(fast_257 fast $($first)* $($more)*);
        wide!(small_257 small $($first)* $($more)*);
    };
}

widths! {
    [
        Aa Ab Ac Ad Ae Af Ag Ah Ai Aj Ak Al Am An Ao Ap Aq Ar As At Au Av Aw Ax Ay Az Ba Bb Bc Bd
        Be Bf Bg Bh Bi Bj Bk Bl Bm Bn Bo Bp Bq Br Bs Bt Bu Bv Bw Bx By Bz Ca Cb Cc Cd Ce Cf Cg Ch
        Ci Cj Ck Cl Cm Cn Co Cp Cq Cr Cs Ct Cu Cv Cw Cx Cy Cz Da Db Dc Dd De Df Dg Dh Di Dj Dk Dl
        Dm Dn Do Dp Dq Dr Ds Dt Du Dv Dw Dx Dy Dz Ea Eb Ec Ed Ee Ef Eg Eh Ei Ej Ek El Em En Eo Ep
        Eq Er Es Et Eu Ev Ew Ex
    ] [
        Ey Ez Fa Fb Fc Fd Fe Ff Fg Fh Fi Fj Fk Fl Fm Fn Fo Fp Fq Fr Fs Ft Fu Fv Fw Fx Fy Fz Ga Gb
        Gc Gd Ge Gf Gg Gh Gi Gj Gk Gl Gm Gn Go Gp Gq Gr Gs Gt Gu Gv Gw Gx Gy Gz Ha Hb Hc Hd He Hf
        Hg Hh Hi Hj Hk Hl Hm Hn Ho Hp Hq Hr Hs Ht Hu Hv Hw Hx Hy Hz Ia Ib Ic Id Ie If Ig Ih Ii Ij
        Ik Il Im In Io Ip Iq Ir Is It Iu Iv Iw Ix Iy Iz Ja Jb Jc Jd Je Jf Jg Jh Ji Jj Jk Jl Jm Jn
        Jo Jp Jq Jr Js Jt Ju Jv Jw
    ]
}
