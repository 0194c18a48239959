//! The calculator's prompt with no calculator: what the flash figures are counted from.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    firmware::prompt::serve(|_| Ok(0))
}
