//! The calculator's prompt around `calc.y`, which `run` compiles and hands to the linker.

#![no_std]
#![no_main]

#[repr(C)]
struct Outcome {
    value: i32,
    start: usize,
    end: usize,
}

unsafe extern "C" {
    fn evaluate(text: *const u8, length: usize, outcome: *mut Outcome) -> bool;
}

#[cortex_m_rt::entry]
fn main() -> ! {
    firmware::prompt::serve(|line| {
        let mut outcome = Outcome { value: 0, start: 0, end: 0 };
        // SAFETY: it reads `length` bytes, writes `outcome`, and keeps neither.
        let is_fine = unsafe { evaluate(line.as_ptr(), line.len(), &mut outcome) };
        if is_fine { Ok(outcome.value) } else { Err(outcome.start..outcome.end) }
    })
}
