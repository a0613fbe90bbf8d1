/* The PIC18 rig's processor and its loader, on programs that are written out here. The expected
 * values follow from the data sheet's descriptions of the instructions. */
#include "base/array.h"
#include "support/pic18/core.h"
#include "support/pic18/hex.h"
#include "support/test.h"

enum {
    HALT = 0xD7FF /* BRA to itself */
};

static struct pic18 *load(const uint16_t *words, size_t count)
{
    struct pic18 *core = calloc(1, sizeof *core);
    assert_non_null(core);
    for (size_t index = 0; index < count; index++) {
        core->program[2 * index] = (uint8_t)words[index];
        core->program[2 * index + 1] = (uint8_t)(words[index] >> 8);
    }
    return core;
}

static void run_to_halt(struct pic18 *core)
{
    while (core->program[core->address] != (HALT & 0xFF) ||
           core->program[core->address + 1] != HALT >> 8) {
        assert_true(core->fault == NULL && core->cycle < 1000);
        pic18_run(core, core->cycle + 1);
    }
}

TEST(each_instruction_gives_its_result_and_flags)
{
    enum {
        C = PIC18_CARRY,
        D = PIC18_DIGIT_CARRY,
        Z = PIC18_ZERO,
        V = PIC18_OVERFLOW,
        N = PIC18_NEGATIVE
    };
    /* The instruction; W, the file at 0x10 and STATUS before; the same after; and whether it skips.
     */
    static const struct {
        uint16_t word;
        uint8_t before[3];
        uint8_t after[3];
        bool skips;
    } cases[] = {
        {0x2410, {0x17, 0xC2, 0}, {0xD9, 0xC2, N}, false},         /* ADDWF to W */
        {0x2610, {0x7F, 0x01, 0}, {0x7F, 0x80, N | V | D}, false}, /* ADDWF to the file */
        {0x2210, {0xFF, 0x00, C}, {0xFF, 0x00, Z | D | C}, false}, /* ADDWFC */
        {0x5E10, {2, 3, 0}, {2, 1, D | C}, false},                 /* SUBWF */
        {0x5E10, {2, 1, 0}, {2, 0xFF, N}, false},
        {0x5E10, {1, 0x80, 0}, {1, 0x7F, V | C}, false},
        {0x5A10, {0x0D, 0x19, 0}, {0x0D, 0x0B, C}, false}, /* SUBWFB */
        {0x5410, {5, 2, C}, {3, 2, D | C}, false},         /* SUBFWB */
        {0x0802, {3, 0, 0}, {0xFF, 0, N}, false},          /* SUBLW */
        {0x0F15, {0x10, 0, C}, {0x25, 0, 0}, false},       /* ADDLW */
        {0x0610, {0, 1, 0}, {0, 0, Z | D | C}, false},     /* DECF */
        {0x2A10, {0, 0xFF, 0}, {0, 0, Z | D | C}, false},  /* INCF */
        {0x6C10, {0, 0x3A, 0}, {0, 0xC6, N}, false},       /* NEGF */
        {0x1E10, {0, 0xFF, C}, {0, 0, Z | C}, false},      /* COMF */
        {0x1010, {0x91, 0x13, 0}, {0x93, 0x13, N}, false}, /* IORWF */
        {0x1410, {0x17, 0xC2, 0}, {0x02, 0xC2, 0}, false}, /* ANDWF */
        {0x1810, {0xB5, 0xAF, 0}, {0x1A, 0xAF, 0}, false}, /* XORWF */
        {0x3610, {0, 0xE6, 0}, {0, 0xCC, N | C}, false},   /* RLCF */
        {0x3210, {0, 0x02, C}, {0, 0x81, N}, false},       /* RRCF */
        {0x4610, {0, 0xAB, 0}, {0, 0x57, 0}, false},       /* RLNCF */
        {0x4210, {0, 0xD7, 0}, {0, 0xEB, N}, false},       /* RRNCF */
        {0x3A10, {0, 0x53, 0}, {0, 0x35, 0}, false},       /* SWAPF */
        {0x5010, {9, 0, 0}, {0, 0, Z}, false},             /* MOVF */
        {0x6A10, {0, 7, N}, {0, 0, N | Z}, false},         /* CLRF */
        {0x7810, {0, 0x75, 0}, {0, 0x65, 0}, false},       /* BTG */
        {0x0007, {0xA5, 0, 0}, {0x05, 0, C}, false},       /* DAW */
        {0x2E10, {0, 1, 0}, {0, 0, 0}, true},              /* DECFSZ */
        {0x4E10, {0, 1, 0}, {0, 0, 0}, false},             /* DCFSNZ */
        {0x3E10, {0, 0xFF, 0}, {0, 0, 0}, true},           /* INCFSZ */
        {0x4A10, {0, 1, 0}, {0, 2, 0}, true},              /* INFSNZ */
        {0x6010, {0x80, 1, 0}, {0x80, 1, 0}, true},        /* CPFSLT */
        {0x6410, {0x80, 1, 0}, {0x80, 1, 0}, false},       /* CPFSGT */
        {0xA210, {0, 2, 0}, {0, 2, 0}, true},              /* BTFSS */
        {0xB210, {0, 2, 0}, {0, 2, 0}, false},             /* BTFSC */
        {0xE401, {0, 0, V}, {0, 0, V}, true},              /* BOV */
        {0xE701, {0, 0, N}, {0, 0, N}, false},             /* BNN */
    };
    static const unsigned addresses[] = {PIC18_WREG, 0x10, PIC18_STATUS};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct pic18 *core = load(&cases[index].word, 1);
        for (size_t part = 0; part < COUNT_OF(addresses); part++) {
            core->data[addresses[part]] = cases[index].before[part];
        }
        pic18_run(core, 1);
        for (size_t part = 0; part < COUNT_OF(addresses); part++) {
            assert_int_equal(core->data[addresses[part]], cases[index].after[part]);
        }
        assert_int_equal(core->cycle, 1 + cases[index].skips);
        assert_int_equal(core->address, 2 * core->cycle);
        free(core);
    }
}

TEST(a_loop_with_calls_tables_and_pointers_takes_its_cycles)
{
    static const uint16_t words[] = {
        0xEE02, 0xF0FE,                 /* LFSR 0, 0x2FE */
        0x0E24, 0x6EF6,                 /* TBLPTR = the table */
        0x0E03, 0x6E00,                 /* three rounds */
        0xEC0B, 0xF000,                 /* CALL square */
        0x2E00, 0xD7FC,                 /* DECFSZ, and back to the CALL */
        HALT,   0x0009, 0x50F5, 0x02F5, /* square: TBLRD*+, and multiply TABLAT by itself */
        0xCFF3, 0xFFEE,                 /* MOVFF PRODL, POSTINC0 */
        0x0012, 0x0000,                 /* RETURN */
        0x0503, 0x0011,                 /* the table: 3, 5, 17 */
    };
    struct pic18 *core = load(words, COUNT_OF(words));
    run_to_halt(core);
    assert_memory_equal(core->data + 0x2FE, ((uint8_t[]){9, 25, 289 % 256}), 3);
    assert_int_equal(core->data[PIC18_PROD + 1], 1);
    assert_memory_equal(core->data + PIC18_FSR0, ((uint8_t[]){0x01, 0x03}), 2);
    assert_int_equal(core->cycle, 6 + 3 * (2 + 8 + 3) - 1);
    free(core);
}

TEST(interrupts_wait_for_their_turn_and_restore_the_registers)
{
    /* The high handler is at word 4: it changes W, and ends with RETFIE FAST. */
    static const uint16_t words[] = {HALT, 0, 0, 0, 0x0E55, 0x6E20, 0x0011};
    struct pic18 *core = load(words, COUNT_OF(words));
    core->data[PIC18_WREG] = 7;
    pic18_offer_interrupt(core, true, true);
    core->data[PIC18_INTCON] = 0x80;
    pic18_offer_interrupt(core, false, true);
    assert_int_equal(core->address, 0);
    pic18_offer_interrupt(core, true, false);
    assert_int_equal(core->data[PIC18_INTCON], 0);
    run_to_halt(core);
    assert_int_equal(core->data[0x20], 0x55);
    assert_int_equal(core->data[PIC18_WREG], 7);
    assert_int_equal(core->data[PIC18_INTCON], 0x80);
    free(core);
}

TEST(a_runaway_program_is_a_fault)
{
    static const uint16_t words[] = {0xDFFF /* RCALL itself */, 0x0012 /* RETURN */,
                                     0x00FF /* RESET */};
    for (size_t index = 0; index < COUNT_OF(words); index++) {
        struct pic18 *core = load(words + index, 1);
        pic18_run(core, 1000);
        assert_non_null(core->fault);
        assert_at_most(core->cycle, 2 * (PIC18_STACK_DEPTH + 1));
        free(core);
    }
}

static bool load_hex(const char *text, uint8_t memory[4])
{
    struct diagnostics diagnostics = {0};
    struct source file;
    assert_true(source_copy(&file, "image.hex", text, strlen(text), &diagnostics));
    const bool is_loaded = hex_load(&file, memory, 4, &diagnostics);
    source_free(&file);
    return is_loaded;
}

TEST(hex_files_load_whole_or_not_at_all)
{
    uint8_t memory[4];
    assert_true(
        load_hex(":020001001234B7\r\n:020000040030CA\r\n:0100000056A9\r\n:00000001FF\r\n", memory));
    assert_memory_equal(memory, ((uint8_t[]){0xFF, 0x12, 0x34, 0xFF}), 4);
    assert_false(load_hex(":020001001234B8\n:00000001FF\n", memory));
    assert_false(load_hex(":030001001234B6\n:00000001FF\n", memory));
    assert_false(load_hex(":020001001234B7\n", memory));
    assert_false(load_hex("", memory));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_instruction_gives_its_result_and_flags),
        cmocka_unit_test(a_loop_with_calls_tables_and_pointers_takes_its_cycles),
        cmocka_unit_test(interrupts_wait_for_their_turn_and_restore_the_registers),
        cmocka_unit_test(a_runaway_program_is_a_fault),
        cmocka_unit_test(hex_files_load_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
