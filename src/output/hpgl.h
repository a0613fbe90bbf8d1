/* Actions as HP-GL, or as DM/PL for such a cutter. The encoder has the form of the G-code one, and
 * each of its "lines" is one short instruction with its semicolon, or a line of the machine's own
 * start or end code. */
#ifndef OUTPUT_HPGL_H
#define OUTPUT_HPGL_H

#include "output/gcode.h"

/* The nominal plotter unit is 0.025 mm. */
#define HPGL_UNITS_PER_MM 40.0

struct hpgl_encoder;

/* Returns NULL on failure. The machine must outlive the encoder, and its steps are the plotter's
 * units. HP-GL cannot pause: in a file that is an error, and in a stream the sender waits. */
struct hpgl_encoder *hpgl_encoder_create(const struct machine *machine, enum gcode_use use,
                                         struct gcode_line_sink next,
                                         struct diagnostics *diagnostics);

/* ACTION_START may come again: it restores the defaults and forgets the pen and the speed. Actions
 * need not be planned. */
struct action_sink hpgl_encoder_input(struct hpgl_encoder *encoder);

void hpgl_encoder_free(struct hpgl_encoder *encoder);

/* Turns a prepared job for any other kind of machine into one for a nominal HP-GL plotter with the
 * same bed, whose origin is at the bottom left. */
void hpgl_adapt_plan(struct plan *plan);

/* Writes the whole program of a prepared job for an HP-GL machine. */
bool hpgl_write_plan(const struct plan *plan, struct writer *writer,
                     struct diagnostics *diagnostics);

#endif
