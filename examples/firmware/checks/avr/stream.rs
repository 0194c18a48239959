//! Parses where `usize` has 16 bits: code points that do not fit in one, and positions that wrap.

#![no_std]

use core::ffi::c_char;
use core::ops::Range;

lr_macros::grammar! {
    mod script;

    %stack auto;
    %param seen: &mut Option<(u8, Range<usize>)>;
    %skip " ";
    // Their code points differ only beyond the low 16 bits.
    %token GOTHIC = r"[\u{10330}-\u{1034A}]+";
    %token MARK = r"[\u{330}-\u{34A}]";

    pub lines = line*;
    line
        = nothing GOTHIC "\n" { *seen = Some((1, $span)) }
        | nothing MARK "\n"   { *seen = Some((2, $span)) }
        | error "\n"          { *seen = Some((3, $span)); $errok() }
        ;
    nothing = %empty;
}

/// Sends `text`, and checks which rule took it, and its span.
fn send(parser: &mut script::lines::Parser, position: &mut usize, rule: u8, text: &str) {
    let (start, mut seen, mut errors) = (*position, None, 0);
    for byte in text.bytes() {
        assert!(parser.feed_with([byte], &mut seen, |error| {
            assert!(error.span().start == start && error.expected().count() == 3);
            errors += 1;
        }));
    }
    *position = start.wrapping_add(text.len());
    assert!(seen == Some((rule, start..*position)) && errors == u8::from(rule == 3));
}

#[unsafe(no_mangle)]
extern "C" fn stream() {
    let lines = [(1, "\u{10330}\u{1034A} \n"), (2, "\u{330}\n"), (3, "\u{20330}\n")];
    let (mut parser, mut position) = (script::lines::Parser::new(), 0_usize);
    // Each kind of line in turn starts at the last position.
    for (last_rule, last) in lines {
        while position < usize::MAX - 100 {
            parser.feed([b' '; 50], &mut None).unwrap_or_else(|_| panic!());
            position += 50;
            if position % 1000 < 50 {
                lines.iter().for_each(|&(rule, text)| send(&mut parser, &mut position, rule, text));
            }
        }
        for _ in position..usize::MAX {
            assert!(parser.feed(" ", &mut None).is_ok());
        }
        position = usize::MAX;
        send(&mut parser, &mut position, last_rule, last);
    }
    assert!(parser.finish(&mut None).is_ok());
    assert!(script::lines::parse("\u{10330}\n\u{330}\n", &mut None).is_ok());
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        fn finish(verdict: *const c_char) -> !;
    }
    // SAFETY: it reads a C string.
    unsafe { finish(c"failed\n".as_ptr()) }
}
