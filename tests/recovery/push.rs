//! The push parser for your own tokens.

use fastrand::Rng;
use lr_macros::grammar;
use lr_runtime::ErrorKind;

use crate::random_text;

grammar! {
    mod sums;
    %input char;
    %error &'static str;
    %max_depth 8;
    %param log: &mut String;
    %token DIGIT "digit": u32 = digit @ '0'..='9' => { log.push(digit); u32::from(digit) - 48 };
    %token "+" = '+';
    %token "/" = '/';
    %token "(" = '(';
    %token ")" = ')';
    %left "+";
    %left "/";

    pub sum: u32
        = DIGIT
        | a:sum "+" b:sum { log.push('+'); a + b }
        | a:sum "/" b:sum { log.push('/'); a.checked_div(b).ok_or("division by zero")? }
        | "(" sum ")"
        | "(" error ")"   { log.push_str(&format!("{:?}", $span)); 1 }
        ;
    pub digits: Vec<u32> = DIGIT+;
}

const PIECES: [&str; 10] = ["1", "2+", "3+", "4/", "0", "(", "(5)", ")", "+", "?"];

#[test]
fn a_rejected_token_changes_nothing_and_runs_no_action() {
    let (mut rng, mut parser, mut sentences) = (Rng::with_seed(6), sums::sum::Parser::new(), 0);
    for _ in 0..1_000 {
        let (mut taken, mut log) = (String::new(), String::new());
        for token in random_text(&mut rng, &PIECES, 8).chars() {
            let (before, expected) = (log.clone(), parser.expected());
            let name = if token.is_ascii_digit() { "digit".to_owned() } else { token.to_string() };
            let is_expected = expected.clone().any(|other| other == name);
            match parser.push(token, &mut log) {
                Err(error) if error.kind() == ErrorKind::UnexpectedToken => {
                    assert!(!is_expected && log == before, "{taken} {token}");
                    assert!(
                        error.expected().eq(expected.clone()) && parser.expected().eq(expected)
                    );
                    assert_eq!(error.span(), taken.len()..taken.len() + 1);
                }
                result => {
                    assert!(is_expected, "{taken} {token}");
                    taken.push(token);
                    if result.is_err() {
                        break;
                    }
                }
            }
        }
        let mut whole_log = String::new();
        let summary =
            |result: Result<u32, sums::Error>| result.map_err(|it| (it.kind(), it.span()));
        let parsed = summary(sums::sum::parse(taken.chars(), &mut whole_log));
        assert_eq!((summary(parser.finish(&mut log)), log), (parsed.clone(), whole_log), "{taken}");
        sentences += usize::from(parsed.is_ok());
    }
    assert!(sentences > 100);
}

#[test]
fn push_with_gives_what_recover_gives() {
    let (mut rng, mut parser, mut mended) = (Rng::with_seed(7), sums::sum::Parser::new(), 0);
    for _ in 0..1_000 {
        let text = format!("({})", random_text(&mut rng, &PIECES, 8));
        let (mut log, mut whole_log, mut errors) = (String::new(), String::new(), Vec::new());
        let recovered = sums::sum::recover(text.chars(), &mut whole_log);
        let is_alive =
            text.chars().all(|token| parser.push_with(token, &mut log, |error| errors.push(error)));
        let value = parser.finish_with(&mut log, |error| errors.push(error));
        assert!(is_alive || value.is_none());
        mended += usize::from(value.is_some() && !errors.is_empty());
        assert_eq!((value, errors, log), (recovered.value, recovered.errors, whole_log), "{text}");
    }
    assert!(mended > 100);
}

#[test]
fn an_error_from_an_action_stays_until_reset() {
    let (mut parser, log) = (sums::sum::Parser::new(), &mut String::new());
    let error = "1/0+".chars().find_map(|token| parser.push(token, log).err()).unwrap();
    assert_eq!((error.user(), error.span()), (Some(&"division by zero"), 0..3));
    assert_eq!(parser.push('1', log).unwrap_err().span(), 0..3);
    assert_eq!(parser.expected().count(), 0);
    parser.reset();
    parser.push(('7', 10..12), log).unwrap();
    assert_eq!(parser.finish(log), Ok(7));
}

#[test]
fn a_parser_for_any_entry_point_is_const_and_can_move_between_threads() {
    const NEW: sums::digits::Parser = sums::digits::Parser::new();
    let mut parser = NEW;
    parser.push('4', &mut String::new()).unwrap();
    let finished = std::thread::spawn(move || {
        parser.push('2', &mut String::new())?;
        parser.finish(&mut String::new())
    });
    assert_eq!(finished.join().unwrap(), Ok(vec![4, 2]));
}
