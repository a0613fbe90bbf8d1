/* Turns the part of DM/PL that cutters are sent into HP-GL, for the virtual cutter. */
#ifndef DEVICE_VIRTUAL_DMPL_READER_H
#define DEVICE_VIRTUAL_DMPL_READER_H

#include <stdbool.h>
#include <stddef.h>

enum {
    DMPL_WORD_CAPACITY = 32,
    DMPL_TEXT_CAPACITY = 2 * DMPL_WORD_CAPACITY
};

/* All zero is a cutter that has not been selected. */
struct dmpl_reader {
    bool is_selected;
    bool has_unit;
    bool is_down;
    char word[DMPL_WORD_CAPACITY];
    size_t length;
};

/* Takes a byte, and writes the instruction that it completes, if any. One that is not understood
 * comes out as an instruction that HP-GL lacks. */
void dmpl_read(struct dmpl_reader *reader, char byte, char text[DMPL_TEXT_CAPACITY]);

#endif
