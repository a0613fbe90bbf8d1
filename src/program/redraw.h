/* A file in a language that the controller does not speak. Only where it draws is kept. */
#ifndef PROGRAM_REDRAW_H
#define PROGRAM_REDRAW_H

#include "program/file.h"

/* Passes planned actions that draw a prepared file with the machine's own pen, within its speeds.
 */
bool program_file_redraw(const struct program_file *file, struct action_sink sink,
                         struct diagnostics *diagnostics);

#endif
