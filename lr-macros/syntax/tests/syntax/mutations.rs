//! Seeded edits of good grammars. The reader never panics, and what it returns is well formed.

use lr_core::spec::{Code, Input, ItemKind};
use lr_syntax::parsed::Parsed;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::outline::rules;

const GRAMMARS: [&str; 2] = [
    r#"/// Doc.
    pub mod g<'a, T: Fn() -> u8> where T: Copy;
    %error E<'input>; %param p: &mut [u8; 2]; %stack auto; %expect-rr 1; %runtime ::a::b;
    %mode m; %fragment D = r"d"; %skip r"\s" %in m %pop; %fallback N: "k"; %ignore_case;
    %token N "n": i64 = r"[0-9]+" %scan f::<u8> => $text.parse()?; %token Z = %end;
    %left "+" '-'; %placeholder N => 0; %start t;
    #[inline] l<X, Y>: Vec<X> = | X ** (Y | %empty) | mut v:l<X?, Y> x:X+ { v.push($2.0); v };
    pub s: i64 = (a, b):t "+"c:s %prec N { $span(a); $errok() } | m:<u8>{ 1 } N {} %dprec 1 %merge f;"#,
    r#"mod g; %token "+" = T::A | T::B; %token N: u8 = T::N(n) if n % 2 > 0 => |x| n; %input T<'input>;
    %lex_error (); %method lr1; #[allow(unused)] pub s = e:error "+"* { macro_rules! m { () => {} } };"#,
];

fn mutate(stream: TokenStream, pool: &[TokenTree], random: &mut fastrand::Rng) -> TokenStream {
    let mut trees: Vec<TokenTree> = stream.into_iter().collect();
    let other = pool[random.usize(..pool.len())].clone();
    if trees.is_empty() {
        return other.into();
    }
    let at = random.usize(..trees.len());
    match (random.u8(..16), trees[at].clone()) {
        (..8, TokenTree::Group(group)) => {
            trees[at] = Group::new(group.delimiter(), mutate(group.stream(), pool, random)).into();
        }
        (..4, _) => drop(trees.remove(at)),
        (..8, _) => trees.insert(at, other),
        (..12, _) => trees[at] = other,
        (12, _) => trees.truncate(at),
        (13, _) => drop(trees.drain(random.usize(..=at)..at)),
        _ => {
            let hidden = trees.drain(at..trees.len().min(at + random.usize(..4))).collect();
            trees.insert(at, Group::new(Delimiter::None, hidden).into());
        }
    }
    trees.into_iter().collect()
}

fn assert_well_formed(parsed: &Parsed) {
    let spec = &parsed.spec;
    assert_eq!(parsed.rules.len(), spec.rules.len());
    let is_whole = !spec.is_partial && spec.lost_names.is_empty() && parsed.header.is_some();
    assert!(is_whole || !parsed.diagnostics.is_empty());
    assert_eq!(spec.input == Input::Tokens, parsed.interface.token_type.is_some());
    let check = |action: &Code, before: usize| {
        assert_eq!((action.uses.len(), parsed.code[action.handle].items.len()), (before, before));
    };
    for alternative in spec.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.action.iter().for_each(|action| check(action, alternative.items.len()));
        for (index, item) in alternative.items.iter().enumerate() {
            if let ItemKind::MidRule(action, _) = &item.kind {
                check(action, index);
            }
        }
    }
    // Printing follows every handle.
    assert_eq!(rules(parsed).is_empty(), spec.rules.is_empty());
}

#[test]
fn mutants_never_panic() {
    let grammars = GRAMMARS.map(|text| text.parse::<TokenStream>().unwrap());
    let extras: TokenStream =
        "$ @ _ self r#fn 1.0 0 b'a' c\"a\" \"\" 'a'r ! () [] {}".parse().unwrap();
    let pool: Vec<TokenTree> = grammars.iter().cloned().chain([extras]).flatten().collect();
    let rounds = std::env::var("ROUNDS").map_or(3000, |rounds| rounds.parse().unwrap());
    let mut refused = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mutant = grammars[seed as usize % 2].clone();
        if seed < 2 {
            assert_eq!(lr_syntax::parse(mutant.clone()).diagnostics, []);
        }
        for _ in 0..random.usize(1..6) {
            mutant = mutate(mutant, &pool, &mut random);
        }
        let run = std::panic::AssertUnwindSafe(|| {
            let parsed = lr_syntax::parse(mutant.clone());
            assert_well_formed(&parsed);
            lr_core::lower::lower(&parsed.spec);
            !parsed.diagnostics.is_empty()
        });
        refused += u64::from(
            std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("seed {seed}: {mutant}")),
        );
    }
    assert!(refused > rounds / 2 && refused < rounds, "{refused} of {rounds}");
}
