/* The instructions have the names and the encodings of Microchip's data sheets. */
#include "support/pic18/core.h"

#include <string.h>

#include "support/pic18/memory.h"

enum {
    BANKED_BIT = 0x100,  /* of an instruction: its address is in the bank that BSR names */
    TO_FILE_BIT = 0x200, /* its result goes back to that address, and not to W */
    ACCESS_SPLIT = 0x60,
    ALLOWS_HIGH = 0x80, /* of INTCON */
    ALLOWS_LOW = 0x40,
    HIGH_VECTOR = 0x08,
    LOW_VECTOR = 0x18,
    INTERRUPT_CYCLES = 3,
};

/* By the top six bits. */
enum byte_operation {
    DECF = 1,
    IORWF = 4,
    ANDWF,
    XORWF,
    COMF,
    ADDWFC,
    ADDWF,
    INCF,
    DECFSZ,
    RRCF,
    RLCF,
    SWAPF,
    INCFSZ,
    RRNCF,
    RLNCF,
    INFSNZ,
    DCFSNZ,
    MOVF,
    SUBFWB,
    SUBWFB,
    SUBWF
};

/* By the three bits after a leading 6. */
enum file_operation {
    CPFSLT,
    CPFSEQ,
    CPFSGT,
    TSTFSZ,
    SETF,
    CLRF,
    NEGF,
    MOVWF
};

/* By the top byte. */
enum literal_operation {
    CONTROL,
    MOVLB,
    MULWF,
    MULWF_BANKED,
    SUBLW = 8,
    IORLW,
    XORLW,
    ANDLW,
    RETLW,
    MULLW,
    MOVLW,
    ADDLW,
    CALL = 0xEC,
    CALL_FAST,
    LFSR,
    GOTO
};

/* Whole instructions. */
enum control_operation {
    NOP,
    CLRWDT = 4,
    PUSH,
    POP,
    DAW,
    FIRST_TABLE_ACCESS = 8,
    LAST_TABLE_ACCESS = 15,
    RETFIE,
    RETFIE_FAST,
    RETURN,
    RETURN_FAST
};

/* By the top four bits. */
enum group {
    LITERALS,
    FILES = 6,
    BTG,
    BSF,
    BCF,
    BTFSS,
    BTFSC,
    MOVFF,
    BRA_OR_RCALL,
    JUMPS,
    SECOND_WORD
};

static const unsigned shadowed[] = {PIC18_WREG, PIC18_STATUS, PIC18_BSR};

static inline unsigned fetch(struct pic18 *core)
{
    const uint8_t *bytes = core->program + (core->address & (PIC18_PROGRAM_BYTES - 2));
    core->address += 2;
    core->cycle++;
    return (unsigned)(bytes[0] | bytes[1] << 8);
}

static inline void jump(struct pic18 *core, uint32_t address)
{
    core->address = address;
    core->cycle++;
}

/* The second word of a long instruction does nothing by itself. */
static inline void skip_if(struct pic18 *core, bool condition)
{
    if (condition) {
        (void)fetch(core);
    }
}

static inline unsigned operand_address(struct pic18 *core, unsigned word)
{
    const unsigned low = word & 0xFF;
    const unsigned access_bank = low < ACCESS_SPLIT ? 0 : 0x0F;
    return pic18_resolve(
        core, ((word & BANKED_BIT) != 0 ? core->data[PIC18_BSR] : access_bank) << 8 | low);
}

static inline void set_flags(struct pic18 *core, unsigned changed, unsigned flags)
{
    core->data[PIC18_STATUS] = (uint8_t)((core->data[PIC18_STATUS] & ~changed) | flags);
}

static inline unsigned sign_flags(unsigned result)
{
    return ((result & 0xFF) == 0 ? PIC18_ZERO : 0U) | ((result & 0x80) != 0 ? PIC18_NEGATIVE : 0U);
}

static inline unsigned tested(struct pic18 *core, unsigned result)
{
    set_flags(core, PIC18_ZERO | PIC18_NEGATIVE, sign_flags(result));
    return result;
}

/* Subtraction adds the complement, so a carry means that nothing was borrowed. */
static inline unsigned sum(struct pic18 *core, unsigned first, unsigned second, unsigned carry)
{
    const unsigned result = first + (second & 0xFF) + carry;
    const unsigned carries = first ^ (second & 0xFF) ^ result; /* into each bit */
    core->data[PIC18_STATUS] =
        (uint8_t)(sign_flags(result) | result >> 8 |
                  ((carries & 0x10) != 0 ? PIC18_DIGIT_CARRY : 0U) |
                  (((carries ^ carries >> 1) & 0x80) != 0 ? PIC18_OVERFLOW : 0U));
    return result;
}

static inline unsigned rotated(struct pic18 *core, unsigned result, unsigned carry)
{
    set_flags(core, PIC18_CARRY, carry);
    return tested(core, result);
}

static inline unsigned counted(struct pic18 *core, unsigned result, bool skips_on_zero)
{
    skip_if(core, ((result & 0xFF) == 0) == skips_on_zero);
    return result;
}

static inline unsigned compute(struct pic18 *core, enum byte_operation operation, unsigned file)
{
    const unsigned working = core->data[PIC18_WREG];
    const unsigned carry = core->data[PIC18_STATUS] & PIC18_CARRY;
    switch (operation) {
    case DECF:
        return sum(core, file, 0xFF, 0);
    case IORWF:
        return tested(core, file | working);
    case ANDWF:
        return tested(core, file & working);
    case XORWF:
        return tested(core, file ^ working);
    case COMF:
        return tested(core, ~file);
    case ADDWFC:
        return sum(core, file, working, carry);
    case ADDWF:
        return sum(core, file, working, 0);
    case INCF:
        return sum(core, file, 1, 0);
    case DECFSZ:
        return counted(core, file - 1, true);
    case RRCF:
        return rotated(core, file >> 1 | carry << 7, file & 1);
    case RLCF:
        return rotated(core, file << 1 | carry, file >> 7);
    case SWAPF:
        return file << 4 | file >> 4;
    case INCFSZ:
        return counted(core, file + 1, true);
    case RRNCF:
        return tested(core, file >> 1 | file << 7);
    case RLNCF:
        return tested(core, file << 1 | file >> 7);
    case INFSNZ:
        return counted(core, file + 1, false);
    case DCFSNZ:
        return counted(core, file - 1, false);
    case SUBFWB:
        return sum(core, working, ~file, carry);
    case SUBWFB:
        return sum(core, file, ~working, carry);
    case SUBWF:
        return sum(core, file, ~working, 1);
    case MOVF:
        break;
    }
    return tested(core, file);
}

static inline void run_byte_operation(struct pic18 *core, unsigned word)
{
    const unsigned address = operand_address(core, word);
    const unsigned result = compute(core, word >> 10, pic18_read(core, address));
    if ((word & TO_FILE_BIT) != 0) {
        pic18_write(core, address, result);
    } else {
        core->data[PIC18_WREG] = (uint8_t)result;
    }
}

static inline void run_file_operation(struct pic18 *core, unsigned word)
{
    const unsigned address = operand_address(core, word);
    const unsigned working = core->data[PIC18_WREG];
    switch ((enum file_operation)(word >> 9 & 7)) {
    case CPFSLT:
        skip_if(core, pic18_read(core, address) < working);
        break;
    case CPFSEQ:
        skip_if(core, pic18_read(core, address) == working);
        break;
    case CPFSGT:
        skip_if(core, pic18_read(core, address) > working);
        break;
    case TSTFSZ:
        skip_if(core, pic18_read(core, address) == 0);
        break;
    case SETF:
        pic18_write(core, address, 0xFF);
        break;
    case CLRF:
        pic18_write(core, address, 0);
        set_flags(core, 0, PIC18_ZERO);
        break;
    case NEGF:
        pic18_write(core, address, sum(core, 0, ~(unsigned)pic18_read(core, address), 1));
        break;
    case MOVWF:
        pic18_write(core, address, working);
        break;
    }
}

static inline void run_bit_operation(struct pic18 *core, enum group group, unsigned word)
{
    const unsigned address = operand_address(core, word);
    const unsigned file = pic18_read(core, address);
    const unsigned bit = 1U << (word >> 9 & 7);
    if (group == BTFSS || group == BTFSC) {
        skip_if(core, ((file & bit) != 0) == (group == BTFSS));
    } else {
        pic18_write(core, address,
                    group == BTG   ? file ^ bit
                    : group == BSF ? file | bit
                                   : file & ~bit);
    }
}

static void save_shadows(struct pic18 *core)
{
    for (size_t index = 0; index < sizeof core->shadows; index++) {
        core->shadows[index] = core->data[shadowed[index]];
    }
}

static void run_return(struct pic18 *core, enum control_operation operation)
{
    uint8_t *control = &core->data[PIC18_INTCON];
    jump(core, pic18_pop(core));
    if (operation == RETFIE_FAST || operation == RETURN_FAST) {
        for (size_t index = 0; index < sizeof core->shadows; index++) {
            core->data[shadowed[index]] = core->shadows[index];
        }
    }
    if (operation == RETFIE || operation == RETFIE_FAST) {
        *control |= (*control & ALLOWS_HIGH) == 0 ? ALLOWS_HIGH : ALLOWS_LOW;
        pic18_yield(core);
    }
}

static void adjust_decimal(struct pic18 *core)
{
    const unsigned status = core->data[PIC18_STATUS];
    unsigned value = core->data[PIC18_WREG];
    value += (value & 0x0F) > 9 || (status & PIC18_DIGIT_CARRY) != 0 ? 0x06 : 0;
    value += value > 0x9F || (status & PIC18_CARRY) != 0 ? 0x60 : 0;
    core->data[PIC18_WREG] = (uint8_t)value;
    set_flags(core, 0, value >> 8);
}

static void run_control(struct pic18 *core, unsigned word)
{
    if (word >= RETFIE && word <= RETURN_FAST) {
        run_return(core, word);
    } else if (word >= FIRST_TABLE_ACCESS && word <= LAST_TABLE_ACCESS) {
        pic18_access_table(core, word - FIRST_TABLE_ACCESS);
    } else if (word == PUSH) {
        pic18_push(core, core->address);
    } else if (word == POP) {
        (void)pic18_pop(core);
    } else if (word == DAW) {
        adjust_decimal(core);
    } else if (word != NOP && word != CLRWDT) {
        pic18_fail(core, "it sleeps, resets or has met an unknown instruction");
    }
}

static void multiply(struct pic18 *core, unsigned factor)
{
    const unsigned product = core->data[PIC18_WREG] * factor;
    core->data[PIC18_PROD] = (uint8_t)product;
    core->data[PIC18_PROD + 1] = (uint8_t)(product >> 8);
}

static inline void run_literal_operation(struct pic18 *core, unsigned word)
{
    uint8_t *working = &core->data[PIC18_WREG];
    const unsigned literal = word & 0xFF;
    switch (word >> 8) {
    case CONTROL:
        run_control(core, word);
        break;
    case MOVLB:
        core->data[PIC18_BSR] = literal & 0x0F;
        break;
    case MULWF:
    case MULWF_BANKED:
        multiply(core, pic18_read(core, operand_address(core, word)));
        break;
    case SUBLW:
        *working = (uint8_t)sum(core, literal, ~(unsigned)*working, 1);
        break;
    case IORLW:
        *working = (uint8_t)tested(core, literal | *working);
        break;
    case XORLW:
        *working = (uint8_t)tested(core, literal ^ *working);
        break;
    case ANDLW:
        *working = (uint8_t)tested(core, literal & *working);
        break;
    case RETLW:
        *working = (uint8_t)literal;
        run_return(core, RETURN);
        break;
    case MULLW:
        multiply(core, literal);
        break;
    case MOVLW:
        *working = (uint8_t)literal;
        break;
    case ADDLW:
        *working = (uint8_t)sum(core, literal, *working, 0);
        break;
    default:
        run_byte_operation(core, word);
    }
}

static inline void move_file(struct pic18 *core, unsigned word)
{
    const unsigned value = pic18_read(core, pic18_resolve(core, word % PIC18_DATA_BYTES));
    pic18_write(core, pic18_resolve(core, fetch(core) % PIC18_DATA_BYTES), value);
}

/* The offset is a signed number of words. */
static inline void branch(struct pic18 *core, unsigned word, unsigned sign_bit)
{
    jump(core, core->address + 2 * ((word & (sign_bit - 1)) - (word & sign_bit)));
}

static void load_pointer(struct pic18 *core, unsigned word)
{
    static const unsigned pointers[] = {PIC18_FSR0, PIC18_FSR1, PIC18_FSR2};
    uint8_t *bytes = core->data + pointers[(word >> 4 & 3) % 3];
    bytes[0] = (uint8_t)fetch(core);
    bytes[1] = word & 0x0F;
}

static void run_long_jump(struct pic18 *core, unsigned word)
{
    const uint32_t target = ((fetch(core) & 0xFFF) << 8 | (word & 0xFF)) * 2;
    if (word >> 8 != GOTO) {
        pic18_push(core, core->address);
    }
    if (word >> 8 == CALL_FAST) {
        save_shadows(core);
    }
    core->address = target;
}

/* The conditional branches come in pairs, for a flag that is set and for one that is clear. */
static inline void run_jump(struct pic18 *core, unsigned word)
{
    static const unsigned flags[] = {PIC18_ZERO, PIC18_CARRY, PIC18_OVERFLOW, PIC18_NEGATIVE};
    const unsigned kind = word >> 8 & 0x0F;
    if (kind < 8) {
        if (((core->data[PIC18_STATUS] & flags[kind / 2]) == 0) == (kind % 2 == 1)) {
            branch(core, word, 0x80);
        }
    } else if (word >> 8 == LFSR) {
        load_pointer(core, word);
    } else if (word >> 8 >= CALL) {
        run_long_jump(core, word);
    } else {
        pic18_fail(core, "it has met an extended instruction");
    }
}

static inline void run_instruction(struct pic18 *core)
{
    const unsigned word = fetch(core);
    switch (word >> 12) {
    case LITERALS:
        run_literal_operation(core, word);
        break;
    case FILES:
        run_file_operation(core, word);
        break;
    case BTG:
    case BSF:
    case BCF:
    case BTFSS:
    case BTFSC:
        run_bit_operation(core, word >> 12, word);
        break;
    case MOVFF:
        move_file(core, word);
        break;
    case BRA_OR_RCALL:
        if ((word & 0x800) != 0) {
            pic18_push(core, core->address);
        }
        branch(core, word, 0x400);
        break;
    case JUMPS:
        run_jump(core, word);
        break;
    case SECOND_WORD:
        break;
    default:
        run_byte_operation(core, word);
    }
}

void pic18_reset(struct pic18 *core)
{
    memset(core->data, 0, sizeof core->data);
    core->cycle = core->address = core->depth = 0;
    core->fault = NULL;
}

void pic18_run(struct pic18 *core, uint64_t until_cycle)
{
    core->stop_cycle = core->fault == NULL ? until_cycle : 0;
    while (core->cycle < core->stop_cycle) {
        run_instruction(core);
    }
}

void pic18_offer_interrupt(struct pic18 *core, bool has_high, bool has_low)
{
    uint8_t *control = &core->data[PIC18_INTCON];
    if ((*control & ALLOWS_HIGH) == 0 || !(has_high || (has_low && (*control & ALLOWS_LOW) != 0))) {
        return;
    }
    pic18_push(core, core->address);
    save_shadows(core);
    *control &= (uint8_t) ~(has_high ? ALLOWS_HIGH : ALLOWS_LOW);
    core->address = has_high ? HIGH_VECTOR : LOW_VECTOR;
    core->cycle += INTERRUPT_CYCLES;
}
