#include "support/pic18/memory.h"

/* Each pointer's two bytes are followed by five registers that stand for what it points to. */
enum indirection {
    PLUS_W = 2,
    PRE_INCREMENT,
    POST_DECREMENT,
    POST_INCREMENT,
    UNCHANGED,
    POINTER_SPACING = 8,
};

/* The low bits of a table instruction. */
enum {
    TABLE_POST_INCREMENT = 1,
    TABLE_POST_DECREMENT = 2,
    TABLE_PRE_INCREMENT = 3,
    TABLE_WRITES = 4,
};

void pic18_fail(struct pic18 *core, const char *fault)
{
    core->fault = fault;
    pic18_yield(core);
}

void pic18_push(struct pic18 *core, uint32_t address)
{
    if (core->depth == PIC18_STACK_DEPTH) {
        pic18_fail(core, "the stack has overflowed");
        return;
    }
    core->stack[++core->depth] = address;
}

uint32_t pic18_pop(struct pic18 *core)
{
    if (core->depth == 0) {
        pic18_fail(core, "the stack has underflowed");
        return core->address;
    }
    return core->stack[core->depth--];
}

/* Writing to the program is not modelled, so TBLWT only steps the pointer. */
void pic18_access_table(struct pic18 *core, unsigned mode)
{
    uint8_t *bytes = core->data + PIC18_TBLPTR;
    const unsigned step = mode % TABLE_WRITES;
    uint32_t pointer = (uint32_t)(bytes[0] | bytes[1] << 8 | bytes[2] << 16);
    pointer += step == TABLE_PRE_INCREMENT;
    if ((mode & TABLE_WRITES) == 0) {
        core->data[PIC18_TABLAT] = pointer < PIC18_PROGRAM_BYTES ? core->program[pointer] : 0;
    }
    pointer += step == TABLE_POST_INCREMENT;
    pointer -= step == TABLE_POST_DECREMENT;
    bytes[0] = (uint8_t)pointer;
    bytes[1] = (uint8_t)(pointer >> 8);
    bytes[2] = pointer >> 16 & 0x3F;
    core->cycle++;
}

unsigned pic18_follow_pointer(struct pic18 *core, unsigned address)
{
    const unsigned kind = (address - PIC18_FSR2) % POINTER_SPACING;
    if (address > PIC18_FSR0 + UNCHANGED || kind < PLUS_W || kind > UNCHANGED) {
        return address;
    }
    uint8_t *bytes = core->data + address - kind;
    const unsigned before = (unsigned)(bytes[0] | bytes[1] << 8);
    if (kind == PLUS_W) {
        return (before + (unsigned)(int8_t)core->data[PIC18_WREG]) % PIC18_DATA_BYTES;
    }
    const unsigned after =
        (kind == POST_DECREMENT ? before - 1 : before + (kind != UNCHANGED)) % PIC18_DATA_BYTES;
    bytes[0] = (uint8_t)after;
    bytes[1] = (uint8_t)(after >> 8);
    return kind == PRE_INCREMENT ? after : before;
}

uint8_t pic18_read_register(struct pic18 *core, unsigned address)
{
    if (address < PIC18_STATUS) {
        return core->bus.read(core->bus.user, address);
    }
    if (address >= PIC18_TOS) {
        return (uint8_t)(core->stack[core->depth] >> 8 * (address - PIC18_TOS));
    }
    if (address == PIC18_PCL) {
        core->data[PIC18_PCLATH] = (uint8_t)(core->address >> 8);
        core->data[PIC18_PCLATH + 1] = 0;
        return (uint8_t)core->address;
    }
    return address == PIC18_STKPTR ? (uint8_t)core->depth : core->data[address];
}

static void write_top_of_stack(struct pic18 *core, unsigned shift, uint8_t value)
{
    uint32_t *top = &core->stack[core->depth];
    *top = (*top & ~(UINT32_C(0xFF) << shift)) | (uint32_t)value << shift;
}

void pic18_write_register(struct pic18 *core, unsigned address, uint8_t value)
{
    if (address < PIC18_STATUS) {
        core->bus.write(core->bus.user, address, value);
    } else if (address >= PIC18_TOS) {
        write_top_of_stack(core, 8 * (address - PIC18_TOS), value);
    } else if (address == PIC18_STKPTR) {
        core->depth = value & PIC18_STACK_DEPTH;
    } else if (address == PIC18_PCL) {
        core->address = (uint32_t)(core->data[PIC18_PCLATH] << 8 | (value & ~1));
        core->cycle++;
    } else {
        const bool has_four_bits = address == PIC18_BSR || address == PIC18_FSR0 + 1 ||
                                   address == PIC18_FSR1 + 1 || address == PIC18_FSR2 + 1;
        core->data[address] = has_four_bits ? value & 0x0F : value;
        if (address == PIC18_INTCON) {
            pic18_yield(core);
        }
    }
}
