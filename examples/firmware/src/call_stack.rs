//! Measures the call stack: paints the free RAM, and later finds the lowest word that has changed.

use cortex_m::register::msp;

const PAINT: u32 = 0xC5AC_CE55;

/// The painted RAM, from the end of the statics to where the stack pointer was.
pub struct Painted {
    top: *mut u32,
}

impl Painted {
    /// Paints all below the caller's frame. No interrupt may be enabled yet.
    #[inline(always)]
    pub fn below_here() -> Self {
        let (mut word, top) = (cortex_m_rt::heap_start(), msp::read() as *mut u32);
        while word < top {
            // SAFETY: there is no heap, so nothing lives between the statics and the stack.
            unsafe { word.write_volatile(PAINT) };
            word = word.wrapping_add(1);
        }
        Self { top }
    }

    /// The most bytes that calls and interrupts have used since.
    #[inline(always)]
    pub fn high_water_mark(&self) -> usize {
        let mut word = cortex_m_rt::heap_start();
        // SAFETY: the word is in RAM, and has been written.
        while word < self.top && unsafe { word.read_volatile() } == PAINT {
            word = word.wrapping_add(1);
        }
        self.top.addr().wrapping_sub(word.addr())
    }
}

/// Sends a figure for `run` to pick up.
pub fn report(name: &str, bytes: usize) {
    crate::uart::send("# ");
    crate::uart::send(name);
    crate::uart::send(" ");
    crate::uart::send_number(bytes as i32);
    crate::uart::send("\n");
}
