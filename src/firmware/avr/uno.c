/* The firmware on an Arduino Uno (ATmega328P at 16 MHz), with the pins of GRBL and the CNC
 * shield. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/atomic.h>
#include <util/delay_basic.h>

#include "firmware/board.h"

enum {
    STEP_SHIFT = PD2,      /* D2 to D4 */
    DIRECTION_SHIFT = PD5, /* D5 to D7, high for backwards */
    STEP_PINS = FIRMWARE_STEP_BITS << STEP_SHIFT,
    DIRECTION_PINS = FIRMWARE_STEP_BITS << DIRECTION_SHIFT,
    DISABLE_PIN = 1 << PB0,                                   /* D8 */
    SERVO_PIN = 1 << PB3,                                     /* D11 */
    BUTTON_PINS = BUTTON_ABORT | BUTTON_HOLD | BUTTON_RESUME, /* A0 to A2, low when pressed */

    IDLE_INTERVAL_COUNTS = 200,
    INPUT_SLOTS = 64,

    CLOCK_US_PER_COUNT = 4,
    CLOCK_COUNTS_PER_MS = 250,
    SERVO_PERIOD_MS = 20,
    /* The end of a servo pulse is kept this far from the millisecond's own interrupt, so that a
     * step in between cannot swap the two. */
    SERVO_GUARD_COUNTS = 6,
};

/* A DRV8825 needs 1.9 microseconds, and an A4988 needs 1. */
#define STEP_PULSE_US 2
#define CYCLES_PER_DELAY_LOOP 3

static struct board board;

static volatile uint8_t input[INPUT_SLOTS];
static volatile uint8_t input_added;
static volatile uint8_t input_taken;

static volatile uint16_t clock_ms;
static volatile bool servo_is_on;
static volatile uint8_t servo_whole_ms;
static volatile uint8_t servo_rest_counts;
static volatile uint8_t servo_ms_left;

/* Plays the pulse that was armed last time, and arms the next. Its direction is set now, a whole
 * interval ahead of its step. The timer restarts itself, so a late start costs no drift. */
ISR(TIMER1_COMPA_vect)
{
    static bool is_armed;
    static uint8_t armed_steps;
    struct pulse_ring *ring = &board.player.ring;
    PORTD |= armed_steps;
    if (is_armed) {
        ring->played++;
    }
    is_armed = pulse_is_waiting(ring);
    const uint8_t slot = pulse_slot(ring->played);
    const uint8_t tick = is_armed ? ring->ticks[slot] : 0;
    OCR1A = (uint16_t)((is_armed ? ring->interval_counts[slot] : IDLE_INTERVAL_COUNTS) - 1);
    armed_steps = (uint8_t)(tick << STEP_SHIFT) & STEP_PINS;
    const uint8_t changing = (uint8_t)(tick << DIRECTION_SHIFT);
    const uint8_t backwards = (uint8_t)(tick << (DIRECTION_SHIFT - FIRMWARE_BACKWARDS_SHIFT));
    _delay_loop_1(STEP_PULSE_US * F_CPU / 1000000 / CYCLES_PER_DELAY_LOOP + 1);
    PORTD = (uint8_t)((PORTD & ~(STEP_PINS | changing)) | (backwards & changing));
}

/* A byte that finds the ring full is dropped, and its frame is then sent again. */
ISR(USART_RX_vect)
{
    const uint8_t byte = UDR0;
    if ((uint8_t)(input_added - input_taken) < INPUT_SLOTS) {
        input[input_added % INPUT_SLOTS] = byte;
        input_added++;
    }
}

/* The millisecond clock also times the servo, in steps of 4 microseconds. The timer's own PWM
 * would give it only 17 positions. */
ISR(TIMER2_COMPA_vect)
{
    static uint8_t phase_ms;
    clock_ms++;
    if (++phase_ms == SERVO_PERIOD_MS) {
        phase_ms = 0;
        OCR2B = servo_rest_counts;
        servo_ms_left = servo_whole_ms;
        if (servo_is_on) {
            PORTB |= SERVO_PIN;
        }
    } else if (servo_ms_left > 0) {
        servo_ms_left--;
    }
}

ISR(TIMER2_COMPB_vect)
{
    if (servo_ms_left == 0) {
        PORTB &= (uint8_t)~SERVO_PIN;
    }
}

static void set_servo(uint16_t pulse_us)
{
    const uint16_t counts = pulse_us / CLOCK_US_PER_COUNT;
    const uint8_t whole_ms = (uint8_t)(counts / CLOCK_COUNTS_PER_MS);
    uint8_t rest_counts = (uint8_t)(counts % CLOCK_COUNTS_PER_MS);
    if (rest_counts < SERVO_GUARD_COUNTS) {
        rest_counts = SERVO_GUARD_COUNTS;
    } else if (rest_counts > CLOCK_COUNTS_PER_MS - SERVO_GUARD_COUNTS) {
        rest_counts = CLOCK_COUNTS_PER_MS - SERVO_GUARD_COUNTS;
    }
    ATOMIC_BLOCK(ATOMIC_FORCEON)
    {
        servo_whole_ms = whole_ms;
        servo_rest_counts = (uint8_t)(rest_counts - 1);
        servo_is_on = true;
    }
}

static void set_up(void)
{
    PORTB = DISABLE_PIN;
    DDRB = DISABLE_PIN | SERVO_PIN;
    DDRD = STEP_PINS | DIRECTION_PINS;
    PORTC = BUTTON_PINS;

    UCSR0A = 1 << U2X0;
    UBRR0 = (F_CPU / 4 / PROTOCOL_BAUD - 1) / 2;
    UCSR0B = 1 << RXEN0 | 1 << TXEN0 | 1 << RXCIE0;

    OCR1A = IDLE_INTERVAL_COUNTS - 1;
    TCCR1B = 1 << WGM12 | 1 << CS11; /* restart at OCR1A; 2 MHz */
    TIMSK1 = 1 << OCIE1A;

    TCCR2A = 1 << WGM21; /* restart at OCR2A */
    OCR2A = CLOCK_COUNTS_PER_MS - 1;
    OCR2B = servo_rest_counts = SERVO_GUARD_COUNTS;
    TCCR2B = 1 << CS22; /* 250 kHz */
    TIMSK2 = 1 << OCIE2A | 1 << OCIE2B;
    sei();
}

static uint16_t now_ms(void)
{
    uint16_t copy_ms = 0;
    ATOMIC_BLOCK(ATOMIC_FORCEON)
    {
        copy_ms = clock_ms;
    }
    return copy_ms;
}

static void exchange_bytes(void)
{
    for (const uint8_t added = input_added; input_taken != added; input_taken++) {
        board_receive(&board, input[input_taken % INPUT_SLOTS]);
    }
    uint8_t byte = 0;
    if ((UCSR0A & 1 << UDRE0) != 0 && board_take_output(&board, &byte)) {
        UDR0 = byte;
    }
}

int main(void)
{
    set_up();
    for (uint16_t servo_us = 0;;) {
        exchange_bytes();
        board_work(&board, now_ms(), (uint8_t)(~PINC & BUTTON_PINS));
        if (board.player.powers_motors) {
            PORTB &= (uint8_t)~DISABLE_PIN;
        } else {
            PORTB |= DISABLE_PIN;
        }
        if (board.player.servo_us != servo_us) {
            servo_us = board.player.servo_us;
            set_servo(servo_us);
        }
    }
}
