// Runs stream.rs on a simulated ATmega1284P, and says how it went on the serial port.

#include <avr/interrupt.h>
#include <avr/sleep.h>

void stream(void);

// The simulator stops at a sleep that nothing can end.
_Noreturn void finish(const char *verdict) {
    UCSR0B = 1 << TXEN0;
    for (; *verdict; verdict++) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *verdict;
    }
    cli();
    for (;;) sleep_mode();
}

int main(void) {
    stream();
    finish("passed\n");
}
