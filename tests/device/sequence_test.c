/* Random sequences of commands, faults and power cycles, on every model. The carriage never leaves
 * the travel, no ink is stray or missing, and no command succeeds without having done its work.
 *
 * INKSTEP_SEQUENCES sets how many are run, and INKSTEP_FIRST_SEQUENCE the seed of the first. */
#include "support/plots.h"
#include "support/test.h"
#include "support/workshop.h"

#define BED "\ntravel: [90, 60]"
#define LONGEST_TASK_S 1.5
#define RUN_OUT_S 30.0
#define HOMING_S 10.0

enum {
    QUICK_SEQUENCES = 200,
    STEPS_IN_SEQUENCE = 10,
    MOST_ATTEMPTS = 4
};

static const char job_text[] = "page: {size: [40, 25]}\n"
                               "layers:\n"
                               "  - shapes:\n"
                               "      - line: [[2, 2], [24, 4], [3, 20]]\n"
                               "      - circle: {center: [14, 16], radius: 3}\n"
                               "  - pen: 10\n"
                               "    shapes:\n"
                               "      - point: [9, 6]\n"
                               "      - bezier: {points: [[20, 6], [34, 12], [16, 12], [28, 6]]}\n";

static const char *const holding[] = {"$1=255", NULL};
static const char *const limited[] = {"$20=1", "$21=1", NULL};

static struct setup {
    const char *profile;
    const char *firmware;
    const char *const *settings;
} setups[] = {
    {"extends: grbl" BED, "grbl", NULL},
    {"extends: grbl" BED, "grbl", holding},
    {"extends: grbl\nhoming: true" BED, "grbl", limited},
    {"extends: grbl-servo" BED, "grbl-servo", holding},
    {"extends: grbl-servo\nhoming: true" BED, "grbl", NULL},
    {"extends: grbl-laser" BED, "grbl", NULL},
    {"extends: idraw-2" BED, "grbl", NULL},
    {"extends: grbl" BED, "grbl-0.9", holding},
    {"extends: grbl\nhoming: true" BED, "grbl-0.9", NULL},
    {"extends: grbl" BED, "grblhal", holding},
    {"extends: grbl\nhoming: true" BED, "grblhal", NULL},
    {"extends: grbl" BED, "fluidnc", NULL},
    {"extends: grbl\nhoming: true" BED, "fluidnc", NULL},
    {"extends: marlin" BED, "marlin", NULL},
    {"extends: ender-3" BED, "marlin", NULL},
    {"extends: marlin" BED, "marlin-1.1", NULL},
    {"extends: ender-3" BED, "marlin-1.1", NULL},
    {"extends: hp7475a" BED, "hpgl", NULL},
    {"extends: uno-steps" BED, "uno-steps", NULL},
    {"extends: uno-steps\npen: {lift: z, up: 3, down: 0, up_delay: 0, down_delay: 0}" BED,
     "uno-steps", NULL},
    {"extends: axidraw-v3" BED, "ebb", NULL},
    {"extends: axidraw-v3" BED, "ebb-future", NULL},
    {"extends: axidraw-v3" BED, "ebb-2.8", NULL},
    {"extends: axidraw-v3" BED, "ebb-2.7", NULL},
};

struct sequence {
    struct workshop workshop;
    const struct machine *machine;
    struct random random;
    bool has_unfinished_plot;
};

static bool happens(struct sequence *sequence, uint32_t one_in)
{
    return random_below(&sequence->random, one_in) == 0;
}

static bool finds_itself(const struct sequence *sequence)
{
    return sequence->machine->controller == CONTROLLER_HPGL;
}

/* Without checksums a changed digit is simply obeyed, and a plotter has drawn past a refused
 * instruction by the time it can be asked. An EBB has no alarm but its limit switch, which the
 * driver disarms. */
static struct mishap choose_mishap(struct sequence *sequence, double longest_s)
{
    static const struct mishap kinds[] = {
        {.deed = DEED_PAUSE},    {.deed = DEED_CTRL_C},  {.deed = DEED_CTRL_C},
        {.deed = DEED_KILL},     {.deed = DEED_KILL},    {.fault = FAULT_UNPLUG},
        {.fault = FAULT_RESET},  {.fault = FAULT_ALARM}, {.fault = FAULT_SILENCE},
        {.fault = FAULT_ERROR},  {.fault = FAULT_NOISE}, {.fault = FAULT_CORRUPT},
        {.fault = FAULT_SUPPLY},
    };
    const enum controller controller = sequence->machine->controller;
    struct mishap mishap = kinds[random_below(&sequence->random, COUNT_OF(kinds))];
    const bool has_checksums = controller == CONTROLLER_MARLIN || controller == CONTROLLER_INKSTEP;
    if ((mishap.fault == FAULT_ALARM && controller == CONTROLLER_EBB) ||
        (mishap.fault == FAULT_CORRUPT && !has_checksums) ||
        (mishap.fault == FAULT_ERROR && finds_itself(sequence))) {
        mishap.fault = FAULT_NONE;
    }
    mishap.after_s = random_between(
        &sequence->random, 0,
        longest_s + (sequence->machine->homing && happens(sequence, 2) ? HOMING_S : 0));
    return mishap;
}

static struct position choose_place(struct sequence *sequence)
{
    return (struct position){
        {(double)random_below(&sequence->random, 40), (double)random_below(&sequence->random, 18)},
        0};
}

/* A script is only right to assume the origin if somebody has seen to it. */
static void cut_power(struct sequence *sequence)
{
    struct workshop *workshop = &sequence->workshop;
    workshop_note(workshop, "power cycle\n");
    workshop_cut_power(workshop);
    if (!sequence->machine->homing && (!workshop->is_at_terminal || happens(sequence, 2))) {
        workshop_push(workshop, axes_in_use(sequence->machine), workshop->origins_mm[0]);
    }
}

/* Whoever sees a command fail by a restart treats the machine as just switched on. */
static void recover(struct sequence *sequence, struct mishap mishap)
{
    struct workshop *workshop = &sequence->workshop;
    const char *message = workshop->heard.diagnostics.message;
    const bool has_restarted = mishap.fault == FAULT_RESET || mishap.fault == FAULT_SUPPLY;
    const bool is_stuck =
        strstr(message, "halted") != NULL || strstr(message, "no Marlin") != NULL ||
        (mishap.fault == FAULT_ALARM && sequence->machine->controller == CONTROLLER_MARLIN);
    const bool must_park = strstr(message, "home --here") != NULL;
    workshop_wait(workshop,
                  happens(sequence, 2) ? RUN_OUT_S : random_between(&sequence->random, 0, 1));
    if (is_stuck || (has_restarted && !workshop->is_at_terminal &&
                     workshop->heard.diagnostics.failure != FAILURE_NONE)) {
        cut_power(sequence);
    } else if (must_park) {
        workshop_push(workshop, axes_in_use(sequence->machine), workshop->origins_mm[0]);
        const enum failure failure = workshop_run_task(
            workshop, &(struct task){TASK_ZERO, .axes = AXES_ALL}, (struct mishap){0});
        workshop_require(workshop, failure == FAILURE_NONE, "cannot zero");
    }
}

static bool run_task(struct sequence *sequence, struct task task,
                     bool (*check)(struct sequence *, const struct task *))
{
    struct workshop *workshop = &sequence->workshop;
    struct mishap mishap =
        happens(sequence, 3) ? choose_mishap(sequence, LONGEST_TASK_S) : (struct mishap){0};
    /* Nobody can say where an unfinished zero has left the origin. */
    mishap = task.kind == TASK_ZERO || task.kind == TASK_HOME_HERE ? (struct mishap){0} : mishap;
    const enum failure failure = workshop_run_task(workshop, &task, mishap);
    const bool may_be_undone =
        mishap.fault == FAULT_RESET || mishap.fault == FAULT_SUPPLY || mishap.fault == FAULT_ALARM;
    workshop_require(workshop,
                     failure != FAILURE_NONE || check(sequence, &task) ||
                         (may_be_undone && task.kind <= TASK_PEN_TEST),
                     "success without the work");
    recover(sequence, mishap);
    return failure == FAILURE_NONE;
}

static bool is_raised(const struct sequence *sequence)
{
    return !sequence->workshop.device->pen_is_down;
}

static bool has_moved_pen(struct sequence *sequence, const struct task *task)
{
    const struct pen_lift *pen = &sequence->machine->pen;
    const bool is_down = task->kind == TASK_PEN_DOWN;
    return (is_raised(sequence) != is_down || finds_itself(sequence)) &&
           workshop_is_at(&sequence->workshop, AXES_Z,
                          (struct position){.z = is_down ? pen->down : pen->up});
}

static bool has_arrived(struct sequence *sequence, const struct task *task)
{
    return is_raised(sequence) &&
           workshop_is_at(&sequence->workshop, AXES_XY, (struct position){task->position_mm.xy, 0});
}

/* The true end is in `box_mm`, unless the machine has first homed or been parked. */
static bool has_jogged(struct sequence *sequence, const struct task *task)
{
    const struct position end_mm = knowledge_position(&sequence->workshop.session.knowledge);
    const bool is_right = workshop_is_at(&sequence->workshop, AXES_XY, end_mm);
    return is_raised(sequence) && is_right &&
           (sequence->machine->homing || sequence->workshop.is_disturbed ||
            point_distance(sequence->workshop.device->position_mm.xy, task->box_mm.min) < 0.06);
}

static bool has_let_go(struct sequence *sequence, const struct task *task)
{
    (void)task;
    workshop_wait(&sequence->workshop, 1);
    return finds_itself(sequence) || !sequence->workshop.device->holds_motors;
}

static bool has_zeroed(struct sequence *sequence, const struct task *task)
{
    (void)task;
    return point_length(knowledge_position(&sequence->workshop.session.knowledge).xy) <
           SAME_POSITION_MM;
}

static void jog_by(struct sequence *sequence)
{
    struct workshop *workshop = &sequence->workshop;
    workshop_wait(workshop, RUN_OUT_S);
    const struct point distance_mm = {(double)random_below(&sequence->random, 5),
                                      (double)random_below(&sequence->random, 5)};
    const struct point end_mm = point_add(workshop->device->position_mm.xy, distance_mm);
    if (end_mm.x < 80 && end_mm.y < 50) {
        (void)run_task(sequence,
                       (struct task){TASK_JOG, AXES_XY, .position_mm = {distance_mm, 0},
                                     .box_mm = {end_mm, end_mm}},
                       has_jogged);
    }
}

/* GRBL stores a zero that counts from its switches. The others lose it with their power. */
static void move_origin(struct sequence *sequence)
{
    struct workshop *workshop = &sequence->workshop;
    const struct task there = {TASK_JOG, AXES_XY, true,
                               .position_mm = position_scale(choose_place(sequence), 0.25)};
    const struct task zero = {happens(sequence, 2) ? TASK_ZERO : TASK_HOME_HERE, .axes = AXES_XY};
    if (sequence->has_unfinished_plot || finds_itself(sequence) ||
        workshop->origins_mm[0].xy.x > 20 || workshop->origins_mm[0].xy.y > 10 ||
        workshop_run_task(workshop, &there, (struct mishap){0}) != FAILURE_NONE) {
        return;
    }
    const struct position here_mm = {workshop->device->position_mm.xy, 0};
    workshop_require(workshop, run_task(sequence, zero, has_zeroed), "cannot zero");
    const bool lasts = zero.kind == TASK_ZERO && sequence->machine->controller == CONTROLLER_GRBL;
    workshop->origins_mm[0] = here_mm;
    workshop->origins_mm[1] =
        !sequence->machine->homing || lasts ? here_mm : workshop->origins_mm[1];
}

static void switch_off_and_push(struct sequence *sequence)
{
    struct workshop *workshop = &sequence->workshop;
    if (run_task(sequence, (struct task){.kind = TASK_OFF}, has_let_go) &&
        !finds_itself(sequence) && (workshop->is_at_terminal || sequence->machine->homing) &&
        happens(sequence, 2)) {
        workshop_note(workshop, "push\n");
        workshop_push(workshop, AXES_XY, choose_place(sequence));
        workshop->is_disturbed = true;
    }
}

static void plot(struct sequence *sequence, struct mishap mishap)
{
    struct workshop *workshop = &sequence->workshop;
    const enum failure failure = workshop_run_plot(workshop, sequence->has_unfinished_plot, mishap);
    struct point missing_mm = {0, 0};
    sequence->has_unfinished_plot =
        failure != FAILURE_NONE && (sequence->has_unfinished_plot || workshop->has_begun);
    if (failure == FAILURE_NONE) {
        workshop_require(workshop, paper_is_complete(workshop->paper, &missing_mm), "missing ink");
        workshop_require(workshop, has_arrived(sequence, &(struct task){0}), "not parked");
    }
    recover(sequence, mishap);
}

static void take_step(struct sequence *sequence)
{
    const uint32_t choice = random_below(&sequence->random, 14);
    const bool has_laser = sequence->machine->pen.lift == LIFT_LASER;
    if (choice < 5) {
        const double duration_s = sequence->workshop.source->duration_s;
        plot(sequence,
             happens(sequence, 4) ? (struct mishap){0} : choose_mishap(sequence, duration_s + 1));
    } else if (choice < 7) {
        cut_power(sequence);
    } else if (choice == 7) {
        const enum task_kind kind =
            has_laser ? TASK_PEN_UP
                      : (enum task_kind)random_below(&sequence->random, TASK_PEN_TEST + 1);
        (void)run_task(sequence, (struct task){.kind = kind}, has_moved_pen);
    } else if (choice == 8) {
        (void)run_task(
            sequence, (struct task){TASK_JOG, AXES_XY, true, .position_mm = choose_place(sequence)},
            has_arrived);
    } else if (choice == 9) {
        jog_by(sequence);
    } else if (choice == 10) {
        (void)run_task(sequence, (struct task){.kind = TASK_HOME}, has_arrived);
    } else if (choice == 11) {
        (void)run_task(sequence, (struct task){TASK_FRAME, .box_mm = {{2, 2}, {30, 20}}},
                       has_arrived);
    } else if (choice == 12) {
        move_origin(sequence);
    } else {
        switch_off_and_push(sequence);
    }
}

static void run_sequence(const struct setup *setup, const struct plot_source *source,
                         struct paper *paper, uint64_t seed)
{
    struct sequence *sequence = calloc(1, sizeof *sequence);
    assert_non_null(sequence);
    struct workshop *workshop = &sequence->workshop;
    sequence->machine = source->machine;
    sequence->random.state = seed;
    workshop->source = source;
    workshop->paper = paper;
    workshop->is_at_terminal = happens(sequence, 2);
    workshop_open(workshop, setup->firmware, setup->settings);
    workshop_note(workshop, "sequence %llu on %s, %s a terminal\n%s\n", (unsigned long long)seed,
                  setup->firmware, workshop->is_at_terminal ? "at" : "without", setup->profile);
    for (size_t step = 0; step < STEPS_IN_SEQUENCE; step++) {
        take_step(sequence);
    }
    for (size_t attempt = 0; sequence->has_unfinished_plot; attempt++) {
        workshop_require(workshop, attempt < MOST_ATTEMPTS, "the plot cannot be finished");
        plot(sequence, (struct mishap){0});
    }
    workshop_close(workshop);
    free(sequence);
}

static uint64_t number_from(const char *variable, uint64_t otherwise)
{
    const char *text = getenv(variable);
    return text != NULL ? strtoull(text, NULL, 10) : otherwise;
}

static void run_setup(void **state)
{
    const struct setup *setup = *state;
    const uint64_t first = number_from("INKSTEP_FIRST_SEQUENCE", 0);
    const uint64_t count = number_from("INKSTEP_SEQUENCES", QUICK_SEQUENCES);
    struct diagnostics diagnostics = {0};
    struct plan plan = plan_job(setup->profile, job_text);
    const struct driver_type *type = driver_type_for(&plan.machine, &diagnostics);
    assert_non_null(type);
    struct plot_source source = plot_source_of_plan(&plan, type->takes_steps);
    struct paper paper = paper_for(&plan.drawing);
    assert_true(plot_source_measure(&source, &diagnostics));
    for (uint64_t seed = first; seed < first + count; seed++) {
        if (seed % COUNT_OF(setups) == (uint64_t)(setup - setups)) {
            run_sequence(setup, &source, &paper, seed);
        }
    }
    paper_free(&paper);
    plan_free(&plan);
}

TEST(every_model_has_a_setup)
{
    for (const struct virtual_type *const *type = virtual_types; *type != NULL; type++) {
        size_t index = 0;
        while (index < COUNT_OF(setups) && strcmp(setups[index].firmware, (*type)->name) != 0) {
            index++;
        }
        assert_true(index < COUNT_OF(setups));
    }
}

int main(int count, char **words)
{
    struct CMUnitTest tests[COUNT_OF(setups) + 1] = {cmocka_unit_test(every_model_has_a_setup)};
    for (size_t index = 0; index < COUNT_OF(setups); index++) {
        tests[index + 1] =
            (struct CMUnitTest){setups[index].firmware, run_setup, .initial_state = &setups[index]};
    }
    if (count > 1) {
        cmocka_set_test_filter(words[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
