/* The processor of a PIC18, without the extended instruction set. It counts instruction cycles. */
#ifndef SUPPORT_PIC18_CORE_H
#define SUPPORT_PIC18_CORE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PIC18_PROGRAM_BYTES = 0x10000,
    PIC18_DATA_BYTES = 0x1000,
    PIC18_STACK_DEPTH = 31,
};

/* The processor's own registers. Those from FIRST_PERIPHERAL up to STATUS are the peripherals'. */
enum {
    PIC18_FIRST_PERIPHERAL = 0xF60,
    PIC18_STATUS = 0xFD8,
    PIC18_FSR2 = 0xFD9,
    PIC18_BSR = 0xFE0,
    PIC18_FSR1 = 0xFE1,
    PIC18_WREG = 0xFE8,
    PIC18_FSR0 = 0xFE9,
    PIC18_INTCON2 = 0xFF1,
    PIC18_INTCON = 0xFF2,
    PIC18_PROD = 0xFF3,
    PIC18_TABLAT = 0xFF5,
    PIC18_TBLPTR = 0xFF6,
    PIC18_PCL = 0xFF9,
    PIC18_PCLATH = 0xFFA,
    PIC18_STKPTR = 0xFFC,
    PIC18_TOS = 0xFFD,
};

/* The bits of STATUS. */
enum {
    PIC18_CARRY = 0x01,
    PIC18_DIGIT_CARRY = 0x02,
    PIC18_ZERO = 0x04,
    PIC18_OVERFLOW = 0x08,
    PIC18_NEGATIVE = 0x10,
};

struct pic18_bus {
    uint8_t (*read)(void *user, unsigned address);
    void (*write)(void *user, unsigned address, uint8_t value);
    void *user;
};

/* Set the program and the bus; all zero is the state after a reset. */
struct pic18 {
    uint8_t program[PIC18_PROGRAM_BYTES];
    uint8_t data[PIC18_DATA_BYTES];
    struct pic18_bus bus;
    uint64_t cycle;
    uint64_t stop_cycle;
    uint32_t address;  /* of the next instruction */
    const char *fault; /* why it cannot go on, or NULL */

    /* The rest is private. */
    uint32_t stack[PIC18_STACK_DEPTH + 1];
    unsigned depth;
    uint8_t shadows[3];
};

/* Clears everything but the program and the bus. */
void pic18_reset(struct pic18 *core);

/* Runs up to a cycle. It stops sooner when INTCON may have changed, after a fault, or when the bus
 * calls pic18_yield, so that interrupts need not be looked for after every instruction. */
void pic18_run(struct pic18 *core, uint64_t until_cycle);

static inline void pic18_yield(struct pic18 *core)
{
    core->stop_cycle = 0;
}

/* Enters the handler for a request, if INTCON allows that. Priorities are always enabled. */
void pic18_offer_interrupt(struct pic18 *core, bool has_high, bool has_low);

#endif
