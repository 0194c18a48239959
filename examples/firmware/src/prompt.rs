//! The calculator's prompt. Our calculator, Lemon's and the empty firmware share it, so they differ
//! only in the function that evaluates a line.

use core::hint::black_box;
use core::ops::Range;

use crate::call_stack::{Painted, report};
use crate::{END_OF_TRANSMISSION, exit, uart};

/// The value of a line, or the place of its error.
pub type Answer = Result<i32, Range<usize>>;

const LONGEST_LINE: usize = 120;

/// Answers each line that arrives.
#[inline(never)]
pub fn serve(evaluate: fn(&[u8]) -> Answer) -> ! {
    // Clearing a local would link `memclr`, which a calculator would then have for free.
    static mut LINE: [u8; LONGEST_LINE] = [0; LONGEST_LINE];
    // SAFETY: only `main` calls this, and it never returns.
    let Some(line) = (unsafe { (&raw mut LINE).as_mut() }) else { exit() };
    let mut length = 0_usize;
    let painted = Painted::below_here();
    uart::start();
    loop {
        match uart::receive() {
            None => {}
            Some(END_OF_TRANSMISSION) => break,
            Some(b'\n') => match line.get(..core::mem::take(&mut length)) {
                // The optimiser must not fit the prompt to one calculator.
                Some(line) => send(black_box(evaluate)(line)),
                None => uart::send("the line is too long\n"),
            },
            Some(byte) => {
                if let Some(place) = line.get_mut(length) {
                    *place = byte;
                }
                length = length.saturating_add(1);
            }
        }
    }
    report("call-stack", painted.high_water_mark());
    exit()
}

fn send(answer: Answer) {
    match answer {
        Ok(value) => uart::send_number(value),
        Err(span) => {
            uart::send("error at ");
            uart::send_number(span.start as i32);
            uart::send("..");
            uart::send_number(span.end as i32);
        }
    }
    uart::send("\n");
}
