#include "program/gcode/lines.h"

#include "program/gcode/flow.h"
#include "program/gcode/o_word.h"
#include "program/gcode/outcome.h"

/* How many lines may be read again, or come of drilling cycles. */
enum {
    MOST_REPEATS = 1000000,
    MORE_REPEATS_PER_LINE = 10,
    MOST_REPEATED_FAULTS = 1000
};

struct gcode_lines gcode_lines_start(const struct source *source, const struct machine *machine)
{
    return (struct gcode_lines){.cursor = {.source = source}, .state = gcode_state_for(machine)};
}

void gcode_lines_stop(struct gcode_lines *lines)
{
    flow_free(lines->flow);
    lines->flow = NULL;
    lines->has_stopped = true;
}

static void give_up(struct gcode_lines *lines)
{
    outcome_add(&lines->outcome, GCODE_END);
    gcode_lines_stop(lines);
}

static void run_line(struct gcode_lines *lines)
{
    const bool may_steer = lines->state.dialect->has_expressions;
    const bool is_o_word = may_steer && o_word_starts(lines->text, lines->length);
    if (may_steer && lines->flow == NULL &&
        (is_o_word || memchr(lines->text, '#', lines->length) != NULL) &&
        (lines->flow = flow_create()) == NULL) {
        outcome_reject(&lines->outcome, GCODE_ERROR_TOO_LARGE, "out of memory");
        give_up(lines);
    } else if (!is_o_word) {
        gcode_interpret_with(&lines->state,
                             lines->flow != NULL ? flow_parameters(lines->flow) : NULL, lines->text,
                             lines->length, &lines->outcome);
    } else {
        outcome_clear(&lines->outcome);
        if (!flow_run(lines->flow, &lines->cursor, &lines->state, &lines->outcome)) {
            give_up(lines);
        }
    }
}

static bool has_steered(const struct gcode_lines *lines)
{
    return lines->flow != NULL && flow_has_steered(lines->flow);
}

static bool advance(struct gcode_lines *lines)
{
    const struct gcode_outcome *outcome = &lines->outcome;
    if (!lines->has_stopped && gcode_continue(&lines->state, &lines->outcome)) {
        lines->cursor.repeats++;
        lines->length = 0;
    } else if (!lines->has_stopped && cursor_advance(&lines->cursor)) {
        lines->number = lines->cursor.next.lines_before;
        lines->text = lines->cursor.text;
        lines->length = lines->cursor.length;
        run_line(lines);
    } else {
        gcode_lines_stop(lines);
        return false;
    }
    /* Only a controller that is sent its lines goes on after the end, and it has no O words. */
    if (has_steered(lines) && outcome->effect_count > 0 &&
        outcome->effects[outcome->effect_count - 1].kind == GCODE_END) {
        gcode_lines_stop(lines);
    }
    return true;
}

static bool is_past_limit(const struct line_cursor *cursor)
{
    return cursor->repeats > MOST_REPEATS + (uint64_t)MORE_REPEATS_PER_LINE * cursor->furthest;
}

/* The first fault of a program, which may be what keeps a loop from ending. */
struct cause {
    uint32_t line; /* 0 if there is none */
    char message[GCODE_MESSAGE_CAPACITY];
};

static bool comes_to_end(struct gcode_lines *scout, struct cause *cause)
{
    const struct gcode_outcome *outcome = &scout->outcome;
    size_t repeated_faults = 0;
    for (uint64_t repeats = 0; advance(scout); repeats = scout->cursor.repeats) {
        if (cause->line == 0 && (outcome->error != GCODE_OK || outcome->remark == GCODE_OMITTED)) {
            cause->line = scout->number;
            memcpy(cause->message, outcome->message, sizeof cause->message);
        }
        repeated_faults += outcome->error != GCODE_OK && scout->cursor.repeats > repeats;
        if (is_past_limit(&scout->cursor) || repeated_faults > MOST_REPEATED_FAULTS) {
            gcode_lines_stop(scout);
            return false;
        }
    }
    return true;
}

/* Runs the whole program ahead, so that an endless one is refused before its moves are planned. */
static void scout_ahead(struct gcode_lines *lines)
{
    struct gcode_lines scout = {.cursor = {.source = lines->cursor.source},
                                .state = gcode_state_start(lines->state.dialect)};
    struct cause cause = {0};
    scout.state.reverse = lines->state.reverse;
    lines->is_scouted = true;
    if (comes_to_end(&scout, &cause)) {
        return;
    }
    if (cause.line > 0) {
        outcome_reject(&lines->outcome, GCODE_ERROR_TOO_LARGE,
                       "%.110s; the program then loops too long to follow", cause.message);
    } else {
        outcome_reject(&lines->outcome, GCODE_ERROR_TOO_LARGE,
                       "loops, calls and cycles pass the limit of %d repeated lines, and %d more "
                       "for each line of the file",
                       MOST_REPEATS, MORE_REPEATS_PER_LINE);
    }
    lines->number = cause.line > 0 ? cause.line : scout.number;
    give_up(lines);
}

bool gcode_lines_next(struct gcode_lines *lines)
{
    if (!advance(lines)) {
        return false;
    }
    if (!lines->is_scouted && (has_steered(lines) || lines->state.cycle.holes_left > 0)) {
        scout_ahead(lines);
    }
    return true;
}
