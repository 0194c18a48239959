//! The serial port of the nRF51.

use core::fmt;

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;

#[derive(Clone, Copy)]
enum Register {
    StartReceiver = 0x000,
    StartTransmitter = 0x008,
    HasReceived = 0x108,
    HasTransmitted = 0x11C,
    EnableInterrupts = 0x304,
    Enable = 0x500,
    Received = 0x518,
    Transmit = 0x51C,
}

impl Register {
    fn address(self) -> *mut u32 {
        (0x4000_2000 + self as usize) as *mut u32
    }

    fn read(self) -> u32 {
        // SAFETY: the address is that of a register of UART0, which touches no memory.
        unsafe { self.address().read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as for `read`.
        unsafe { self.address().write_volatile(value) }
    }
}

#[derive(Clone, Copy)]
struct Uart0;

// SAFETY: UART0 is interrupt 2, always.
unsafe impl InterruptNumber for Uart0 {
    fn number(self) -> u16 {
        2
    }
}

/// Turns the port on.
pub fn start() {
    Register::Enable.write(4);
    Register::StartTransmitter.write(1);
    Register::StartReceiver.write(1);
    // QEMU notices that the receiver is on only when something wakes it, such as a running timer.
    // SAFETY: nothing else uses SysTick.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    timer.set_reload(1 << 20);
    timer.clear_current();
    timer.enable_counter();
}

/// From now on, each byte that arrives raises an interrupt.
pub fn interrupt_on_receive() {
    Register::EnableInterrupts.write(1 << 2);
    // SAFETY: no critical section here relies on the mask of one interrupt.
    unsafe { NVIC::unmask(Uart0) }
}

/// The next byte, if one has arrived.
pub fn receive() -> Option<u8> {
    (Register::HasReceived.read() != 0).then(|| {
        Register::HasReceived.write(0);
        Register::Received.read() as u8
    })
}

/// Sends `text`.
pub fn send(text: &str) {
    text.bytes().for_each(send_byte);
}

/// Sends `number` in decimal. It does not divide, so that the calculator pays for its own division.
pub fn send_number(number: i32) {
    const UNITS: [u32; 10] =
        [1_000_000_000, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
    if number < 0 {
        send("-");
    }
    let mut rest = number.unsigned_abs();
    for &unit in UNITS.iter().filter(|&&unit| unit <= number.unsigned_abs().max(1)) {
        let mut digit = b'0';
        while rest >= core::hint::black_box(unit) {
            (rest, digit) = (rest.wrapping_sub(unit), digit.wrapping_add(1));
        }
        send_byte(digit);
    }
}

fn send_byte(byte: u8) {
    Register::Transmit.write(byte.into());
    while Register::HasTransmitted.read() == 0 {}
    Register::HasTransmitted.write(0);
}

/// The port, for `write!`.
pub struct Writer;

impl fmt::Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        send(text);
        Ok(())
    }
}
