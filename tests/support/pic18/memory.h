/* How the instructions of a PIC18 reach its data, its program and its stack. For core.c only. */
#ifndef SUPPORT_PIC18_MEMORY_H
#define SUPPORT_PIC18_MEMORY_H

#include "support/pic18/core.h"

void pic18_fail(struct pic18 *core, const char *fault);
void pic18_push(struct pic18 *core, uint32_t address);
uint32_t pic18_pop(struct pic18 *core);

/* TBLRD and TBLWT, by the low bits of the instruction. */
void pic18_access_table(struct pic18 *core, unsigned mode);

/* What the three below do for the registers at the top of the data. */
unsigned pic18_follow_pointer(struct pic18 *core, unsigned address);
uint8_t pic18_read_register(struct pic18 *core, unsigned address);
void pic18_write_register(struct pic18 *core, unsigned address, uint8_t value);

/* An indirect access may step its pointer, so an instruction resolves each address once. */
static inline unsigned pic18_resolve(struct pic18 *core, unsigned address)
{
    return address <= PIC18_FSR2 + 1 ? address : pic18_follow_pointer(core, address);
}

static inline uint8_t pic18_read(struct pic18 *core, unsigned address)
{
    return address < PIC18_FIRST_PERIPHERAL ? core->data[address]
                                            : pic18_read_register(core, address);
}

static inline void pic18_write(struct pic18 *core, unsigned address, unsigned value)
{
    if (address < PIC18_FIRST_PERIPHERAL) {
        core->data[address] = (uint8_t)value;
    } else {
        pic18_write_register(core, address, (uint8_t)value);
    }
}

#endif
