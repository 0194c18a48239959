//! A G-code interpreter that parses in the serial port's interrupt, a byte at a time:
//! `cargo run --release`. Ctrl-D ends it.

#![no_std]
#![no_main]

use core::cell::RefCell;
use core::fmt::Write;
use core::sync::atomic::{AtomicBool, Ordering};

use cortex_m_rt::{entry, exception};
use critical_section::Mutex;
use firmware::call_stack::{Painted, report};
use firmware::{END_OF_TRANSMISSION, exit, uart};
use lr_macros::grammar;

grammar! {
    /// Moves in three axes, with lengths in micrometres.
    mod gcode;

    %input [u8];
    %stack auto;
    %max_token 12;
    %param machine: &mut Machine;

    %skip r"[ \t\r]+";
    %skip r";[^\n]*";
    %token EOL "end of line" = r"\n";
    %token NUM "number": Option<i32> = r"-?[0-9]+(\.[0-9]{1,3})?" => micrometres($text);

    pub program = line*;

    line
        = EOL
        | ("G0" | "G1") target:axes EOL { machine.move_to(target) }
        | "G28" EOL                     { machine.position = [0; 3]; uart::send("ok\n") }
        | "G90" EOL                     { machine.is_relative = false; uart::send("ok\n") }
        | "G91" EOL                     { machine.is_relative = true; uart::send("ok\n") }
        | "M114" EOL                    { machine.send_position() }
        | error EOL                     { $errok() }
        ;

    axes: Option<Target>
        = %empty          { Some([None; 3]) }
        | t:axes "X" n:NUM { t.zip(n).map(|([_, y, z], x)| [Some(x), y, z]) }
        | t:axes "Y" n:NUM { t.zip(n).map(|([x, _, z], y)| [x, Some(y), z]) }
        | t:axes "Z" n:NUM { t.zip(n).map(|([x, y, _], z)| [x, y, Some(z)]) }
        ;
}

/// A length for each axis that a move names.
type Target = [Option<i32>; 3];

/// The value of a number of millimetres, if it fits.
fn micrometres(text: &[u8]) -> Option<i32> {
    let decimals = text.iter().rev().position(|&byte| byte == b'.').unwrap_or(0);
    let digits = text.iter().filter(|byte| byte.is_ascii_digit()).map(|digit| digit & 15);
    let value = (digits.chain((decimals..3).map(|_| 0)))
        .try_fold(0_i32, |sum, digit| sum.checked_mul(10)?.checked_add(digit.into()))?;
    Some(if text.first() == Some(&b'-') { value.wrapping_neg() } else { value })
}

struct Machine {
    position: [i32; 3],
    is_relative: bool,
}

impl Machine {
    fn move_to(&mut self, target: Option<Target>) {
        match target.and_then(|target| self.destination(target)) {
            Some(position) => {
                self.position = position;
                uart::send("ok\n");
            }
            None => uart::send("error: out of range\n"),
        }
    }

    fn destination(&self, target: Target) -> Option<[i32; 3]> {
        let mut position = self.position;
        for (axis, length) in position.iter_mut().zip(target) {
            if let Some(length) = length {
                *axis = if self.is_relative { axis.checked_add(length)? } else { length };
            }
        }
        Some(position)
    }

    fn send_position(&self) {
        for (name, &length) in ["X:", " Y:", " Z:"].iter().zip(&self.position) {
            uart::send(name);
            uart::send_number(length);
        }
        uart::send("\n");
    }
}

static STATE: Mutex<RefCell<(gcode::program::Parser, Machine)>> = Mutex::new(RefCell::new((
    gcode::program::Parser::new(),
    Machine { position: [0; 3], is_relative: false },
)));

static HAS_ENDED: AtomicBool = AtomicBool::new(false);

/// The port's interrupt is the only one that is enabled.
#[exception]
unsafe fn DefaultHandler(_: i16) {
    critical_section::with(|section| {
        let Ok(mut state) = STATE.borrow(section).try_borrow_mut() else { return };
        let (parser, machine) = &mut *state;
        match uart::receive() {
            None => {}
            Some(END_OF_TRANSMISSION) => HAS_ENDED.store(true, Ordering::Relaxed),
            Some(byte) => {
                let complain = |error| _ = writeln!(uart::Writer, "error: {error}");
                if !parser.feed_with([byte], machine, complain) {
                    parser.reset();
                }
            }
        }
    });
}

#[entry]
fn main() -> ! {
    let painted = Painted::below_here();
    uart::start();
    uart::interrupt_on_receive();
    while !HAS_ENDED.load(Ordering::Relaxed) {
        cortex_m::asm::wfe();
    }
    report("call-stack", painted.high_water_mark());
    report("parser", size_of::<gcode::program::Parser>());
    report("depth", gcode::STACK_DEPTH);
    exit()
}
