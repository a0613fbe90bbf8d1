/* The motion of a prepared file, as the machine will make it. */
#ifndef PROGRAM_PLANNING_H
#define PROGRAM_PLANNING_H

#include "program/file.h"

/* Passes the planned actions of G-code or HP-GL: its own, or those that redraw it. */
bool program_file_plan(const struct program_file *file, struct action_sink sink,
                       struct diagnostics *diagnostics);

#endif
