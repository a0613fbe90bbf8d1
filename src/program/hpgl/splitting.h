/* Cuts HP-GL into instructions to send, and lists into single points: some plotters choke on long
 * lists, and a plot can then resume inside one. The file's queries and device controls are left
 * out, since the driver has its own. */
#ifndef PROGRAM_HPGL_SPLITTING_H
#define PROGRAM_HPGL_SPLITTING_H

#include "base/source.h"
#include "program/hpgl/interpreter.h"

enum {
    HPGL_TEXT_CAPACITY = 96 /* holds any instruction of one point */
};

/* Each instruction has its name in capitals, and its terminator. False ends the file. */
struct instruction_sink {
    bool (*accept)(const char *text, uint32_t line, void *user);
    void *user;
};

/* The sink keeps `plotter` at the state that the instructions so far have led to. */
bool hpgl_split(const struct source *text, const struct hpgl_state *plotter,
                struct instruction_sink sink, struct diagnostics *diagnostics);

/* Whether it is PU, PD, PA or PR. */
bool hpgl_takes_points(const char *text);

/* Reads an instruction's first parameters. False if it has fewer. */
bool hpgl_read_numbers(const char *text, double *numbers, size_t count);

#endif
