#include "program/gcode/flow.h"

#include "program/gcode/o_word.h"
#include "program/gcode/outcome.h"

#define KEYWORD(keyword) (1U << (keyword))

enum {
    MOST_OPEN = 256
};

/* A call, condition or loop that has begun and not ended. */
struct construct {
    enum keyword keyword;
    uint64_t label;
    struct line_mark mark; /* where a call returns, or a loop goes round */
    double rounds_left;
};

struct subroutine {
    uint64_t label;
    struct line_mark body;
};

struct flow {
    struct parameters *parameters;
    struct construct open[MOST_OPEN];
    size_t open_count;
    ARRAY(struct subroutine) subroutines; /* by label, from the first call on */
    bool has_index;
    bool has_steered;
};

struct step {
    struct flow *flow;
    struct line_cursor *cursor;
    struct gcode_outcome *outcome;
    struct o_word word;
};

struct flow *flow_create(void)
{
    struct flow *flow = calloc(1, sizeof *flow);
    if (flow != NULL && (flow->parameters = parameters_create()) == NULL) {
        free(flow);
        return NULL;
    }
    return flow;
}

void flow_free(struct flow *flow)
{
    if (flow != NULL) {
        free(flow->parameters);
        ARRAY_FREE(&flow->subroutines);
        free(flow);
    }
}

struct parameters *flow_parameters(const struct flow *flow)
{
    return flow->parameters;
}

bool flow_has_steered(const struct flow *flow)
{
    return flow->has_steered;
}

static bool check_end(const struct step *step)
{
    return *step->word.values.rest == '\0' ||
           REJECT(step->outcome, GCODE_ERROR_UNSUPPORTED,
                  "an O word's keyword is unknown, or more follows it than it takes");
}

static bool read_last_value(struct step *step, double *value)
{
    return expression_read_value(&step->word.values, value) && check_end(step);
}

/* Advances to the next O word that can be read. Faults in the lines between do not count. */
static bool next_o_word(struct line_cursor *cursor, struct o_word *word)
{
    struct gcode_outcome *own = word->values.outcome;
    struct gcode_outcome ignored;
    bool is_found = false;
    outcome_clear(&ignored);
    word->values.outcome = &ignored;
    while (!is_found && cursor_advance(cursor)) {
        is_found = o_word_starts(cursor->text, cursor->length) &&
                   o_word_read(word, cursor->text, cursor->length);
    }
    word->values.outcome = own;
    return is_found;
}

/* Makes the next line with this label and the keyword `end`, or one of `others`, the step's own. */
static bool skip_to(struct step *step, enum keyword end, unsigned others)
{
    const uint64_t label = step->word.label;
    while (next_o_word(step->cursor, &step->word)) {
        if (step->word.label == label &&
            (KEYWORD(step->word.keyword) & (KEYWORD(end) | others)) != 0) {
            return true;
        }
    }
    return REJECT(step->outcome, GCODE_ERROR_VALUE_MISSING, "no %s with this label follows",
                  o_word_name(end));
}

/* Labels are local to a subroutine. What was begun within the one found is ended. */
static struct construct *find_open(struct step *step, unsigned keywords)
{
    struct flow *flow = step->flow;
    for (size_t count = flow->open_count; count > 0; count--) {
        struct construct *construct = &flow->open[count - 1];
        if (construct->label == step->word.label && (KEYWORD(construct->keyword) & keywords) != 0) {
            flow->open_count = count;
            return construct;
        }
        if (construct->keyword == O_CALL) {
            break;
        }
    }
    return NULL;
}

static bool reject_stray(const struct step *step, const char *opening)
{
    return REJECT(step->outcome, GCODE_ERROR_UNSUPPORTED, "%s is not within %s with its label",
                  o_word_name(step->word.keyword), opening);
}

static bool begin(struct step *step, enum keyword keyword, struct line_mark mark, double rounds)
{
    struct flow *flow = step->flow;
    if (flow->open_count == MOST_OPEN) {
        return REJECT(step->outcome, GCODE_ERROR_TOO_LARGE,
                      "inkstep follows at most %d O words within each other", MOST_OPEN);
    }
    flow->open[flow->open_count++] = (struct construct){keyword, step->word.label, mark, rounds};
    return true;
}

static int compare_labels(const void *first, const void *second)
{
    const struct subroutine *one = first;
    const struct subroutine *other = second;
    return (one->label > other->label) - (one->label < other->label);
}

static bool index_subroutines(struct step *step)
{
    struct flow *flow = step->flow;
    struct line_cursor cursor = {.source = step->cursor->source};
    struct o_word word = {.values = step->word.values};
    bool has_memory = ARRAY_RESERVE(&flow->subroutines, 1);
    while (has_memory && next_o_word(&cursor, &word)) {
        has_memory = word.keyword != O_SUB ||
                     ARRAY_PUSH(&flow->subroutines, (struct subroutine){word.label, cursor.next});
    }
    if (!has_memory) {
        return REJECT(step->outcome, GCODE_ERROR_TOO_LARGE, "out of memory");
    }
    struct subroutine *all = flow->subroutines.items;
    qsort(all, flow->subroutines.count, sizeof *all, compare_labels);
    for (size_t index = 1; index < flow->subroutines.count; index++) {
        if (all[index].label == all[index - 1].label) {
            return REJECT(step->outcome, GCODE_ERROR_WORD_REPEATED,
                          "the subroutines on lines %u and %u have the same label",
                          (unsigned)all[index - 1].body.lines_before,
                          (unsigned)all[index].body.lines_before);
        }
    }
    flow->has_index = true;
    return true;
}

static bool run_call(struct step *step)
{
    struct flow *flow = step->flow;
    double arguments[MOST_ARGUMENTS] = {0};
    for (size_t count = 0; count < MOST_ARGUMENTS && *step->word.values.rest == '['; count++) {
        if (!expression_read_value(&step->word.values, &arguments[count])) {
            return false;
        }
    }
    if (!check_end(step) || (!flow->has_index && !index_subroutines(step))) {
        return false;
    }
    const struct subroutine wanted = {.label = step->word.label};
    const struct subroutine *found = bsearch(
        &wanted, flow->subroutines.items, flow->subroutines.count, sizeof wanted, compare_labels);
    if (found == NULL) {
        outcome_remark(step->outcome, GCODE_OMITTED,
                       "the subroutine is not in this file, and no other file is read");
        return true;
    }
    if (parameters_call_depth(flow->parameters) == DEEPEST_CALL) {
        return REJECT(step->outcome, GCODE_ERROR_TOO_LARGE,
                      "subroutines may call each other at most %d deep", DEEPEST_CALL);
    }
    if (!begin(step, O_CALL, step->cursor->next, 0)) {
        return false;
    }
    parameters_enter(flow->parameters, arguments);
    step->cursor->next = found->body;
    return true;
}

static bool run_return(struct step *step)
{
    struct flow *flow = step->flow;
    const bool has_result = *step->word.values.rest != '\0';
    double result = 0;
    if (has_result && !read_last_value(step, &result)) {
        return false;
    }
    if (parameters_call_depth(flow->parameters) == 0) {
        return reject_stray(step, "a SUB");
    }
    /* LinuxCNC returns whatever the label. */
    do {
        flow->open_count--;
    } while (flow->open[flow->open_count].keyword != O_CALL);
    parameters_leave(flow->parameters, has_result ? &result : NULL);
    step->cursor->next = flow->open[flow->open_count].mark;
    return true;
}

static bool run_if(struct step *step)
{
    while (step->word.keyword != O_ENDIF) {
        double condition = 1;
        if (!(step->word.keyword == O_ELSE ? check_end(step) : read_last_value(step, &condition))) {
            return false;
        }
        if (condition != 0) {
            return begin(step, O_IF, step->cursor->next, 0);
        }
        if (!skip_to(step, O_ENDIF, KEYWORD(O_ELSEIF) | KEYWORD(O_ELSE))) {
            return false;
        }
    }
    return true;
}

static bool end_branch(struct step *step)
{
    if (find_open(step, KEYWORD(O_IF)) == NULL) {
        return reject_stray(step, "an IF");
    }
    step->flow->open_count--;
    return step->word.keyword == O_ENDIF ? check_end(step) : skip_to(step, O_ENDIF, 0);
}

/* It ends a DO with its label, or else begins a loop. */
static bool run_while(struct step *step)
{
    double condition = 0;
    if (!read_last_value(step, &condition)) {
        return false;
    }
    const struct construct *loop = find_open(step, KEYWORD(O_DO));
    if (loop == NULL) {
        return condition != 0 ? begin(step, O_WHILE, step->cursor->last, 0)
                              : skip_to(step, O_ENDWHILE, 0);
    }
    if (condition != 0) {
        step->cursor->next = loop->mark;
    } else {
        step->flow->open_count--;
    }
    return true;
}

static bool run_repeat(struct step *step)
{
    double rounds = 0;
    if (!read_last_value(step, &rounds)) {
        return false;
    }
    return rint(rounds) >= 1 ? begin(step, O_REPEAT, step->cursor->next, rint(rounds))
                             : skip_to(step, O_ENDREPEAT, 0);
}

static bool end_repeat(struct step *step)
{
    struct construct *loop = find_open(step, KEYWORD(O_REPEAT));
    if (loop == NULL) {
        return reject_stray(step, "a REPEAT");
    }
    if (--loop->rounds_left > 0) {
        step->cursor->next = loop->mark;
    } else {
        step->flow->open_count--;
    }
    return check_end(step);
}

static bool end_round(struct step *step)
{
    const enum keyword keyword = step->word.keyword;
    const struct construct *loop =
        find_open(step, KEYWORD(O_WHILE) | (keyword == O_ENDWHILE ? 0 : KEYWORD(O_DO)));
    if (loop == NULL) {
        return reject_stray(step, keyword == O_ENDWHILE ? "a WHILE" : "a WHILE or DO");
    }
    if (!check_end(step)) {
        return false;
    }
    if (keyword == O_CONTINUE && loop->keyword == O_DO) {
        return skip_to(step, O_WHILE, 0) && run_while(step);
    }
    step->flow->open_count--;
    if (keyword == O_BREAK) {
        return skip_to(step, loop->keyword == O_DO ? O_WHILE : O_ENDWHILE, 0);
    }
    step->cursor->next = loop->mark;
    return true;
}

bool flow_run(struct flow *flow, struct line_cursor *cursor, const struct gcode_state *state,
              struct gcode_outcome *outcome)
{
    struct step step = {
        flow, cursor, outcome, {.values = {NULL, state, flow->parameters, outcome}}};
    if (!o_word_read(&step.word, cursor->text, cursor->length)) {
        return false;
    }
    flow->has_steered |= step.word.keyword != O_NO_KEYWORD;
    switch (step.word.keyword) {
    case O_SUB:
        return check_end(&step) && skip_to(&step, O_ENDSUB, 0);
    case O_CALL:
        return run_call(&step);
    case O_RETURN:
    case O_ENDSUB:
        return run_return(&step);
    case O_IF:
        return run_if(&step);
    case O_ELSEIF:
    case O_ELSE:
    case O_ENDIF:
        return end_branch(&step);
    case O_WHILE:
        return run_while(&step);
    case O_DO:
        return check_end(&step) && begin(&step, O_DO, cursor->next, 0);
    case O_REPEAT:
        return run_repeat(&step);
    case O_ENDREPEAT:
        return end_repeat(&step);
    case O_ENDWHILE:
    case O_BREAK:
    case O_CONTINUE:
        return end_round(&step);
    default:
        return check_end(&step);
    }
}
