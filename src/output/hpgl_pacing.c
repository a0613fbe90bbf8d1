#include "output/hpgl_pacing.h"

#include "motion/program.h"
#include "output/hpgl.h"

/* Eight bits, between a start bit and a stop bit. */
#define BITS_PER_BYTE 10.0

/* The driver asks how far the plotter has got about every hundred bytes, and for room as often. */
#define QUESTION_SHARE 0.12

enum {
    /* That of the HP 7475A and the Roland DXY. */
    BUFFER_BYTES = 1024
};

struct pacing {
    const struct machine *machine;
    struct hpgl_encoder *encoder;
    struct action_sink next;
    size_t encoded_bytes;
    size_t sent_bytes;
    double sent_s;
    double done_s;
    double freed_s[BUFFER_BYTES]; /* when each place in the buffer has room again */
};

double hpgl_sending_time_s(const struct machine *machine, size_t byte_count)
{
    return (double)byte_count * (1 + QUESTION_SHARE) * BITS_PER_BYTE / machine->serial.baud;
}

static bool count_line(const struct gcode_line *line, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct pacing *pacing = user;
    pacing->encoded_bytes += line->length + (pacing->machine->hpgl.line_breaks ? 1 : 0);
    return true;
}

/* The plotter starts on an instruction when it has all of it, and has finished the one before. */
static bool send_and_run(struct pacing *pacing, const struct action *piece,
                         struct diagnostics *diagnostics)
{
    const struct action_sink encoder = hpgl_encoder_input(pacing->encoder);
    const size_t first = pacing->sent_bytes;
    if (!encoder.accept(piece, encoder.user, diagnostics)) {
        return false;
    }
    for (; pacing->sent_bytes < pacing->encoded_bytes; pacing->sent_bytes++) {
        pacing->sent_s =
            greater(pacing->sent_s, pacing->freed_s[pacing->sent_bytes % BUFFER_BYTES]) +
            hpgl_sending_time_s(pacing->machine, 1);
    }
    const double start_s = greater(pacing->done_s, pacing->sent_s);
    for (size_t byte = first; byte < pacing->sent_bytes; byte++) {
        pacing->freed_s[byte % BUFFER_BYTES] = start_s;
    }
    pacing->done_s = start_s + piece->duration_s;
    return true;
}

static bool pace(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct pacing *pacing = user;
    struct action piece = *action;
    bool is_well = action->move_count > 0 || send_and_run(pacing, action, diagnostics);
    piece.move_count = 1;
    for (size_t index = 0; is_well && index < action->move_count; index++) {
        piece.moves = &action->moves[index];
        piece.position_mm = piece.moves->start_mm;
        piece.duration_s = piece.moves->profile.duration_s;
        is_well = send_and_run(pacing, &piece, diagnostics);
    }
    struct action delayed = *action;
    delayed.start_s = greater(action->start_s, pacing->done_s - action->duration_s);
    return is_well && pacing->next.accept(&delayed, pacing->next.user, diagnostics);
}

bool program_run_paced(const struct plan *plan, struct action_sink sink,
                       struct diagnostics *diagnostics)
{
    if (plan->machine.controller != CONTROLLER_HPGL) {
        return program_run(plan, sink, diagnostics);
    }
    const struct machine machine = plan_fitted_machine(plan);
    struct pacing pacing = {.machine = &machine, .next = sink};
    pacing.encoder = hpgl_encoder_create(
        &machine, GCODE_FOR_STREAM, (struct gcode_line_sink){count_line, &pacing}, diagnostics);
    const bool is_done = pacing.encoder != NULL &&
                         program_run(plan, (struct action_sink){pace, &pacing}, diagnostics);
    hpgl_encoder_free(pacing.encoder);
    return is_done;
}
