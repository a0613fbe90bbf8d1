/* What the G-code and HP-GL fuzzers share. */
#ifndef SUPPORT_FILE_FUZZING_H
#define SUPPORT_FILE_FUZZING_H

#include <stdlib.h>
#include <string.h>

#include "input/machine/machine_file.h"
#include "motion/move.h"
#include "sim/simulate.h"

/* Longer plots are read but not stepped, which would leave time for few inputs. */
#define FUZZ_MOST_STEPS 3000
#define FUZZ_MOST_ACTIONS 500

static inline bool fuzz_check_action(const struct action *action, void *user,
                                     struct diagnostics *diagnostics)
{
    size_t *count = user;
    if (action->move_count > 0 &&
        (!isfinite(move_length(action->moves)) || !(action->moves->feed_mm_s >= 0) ||
         position_distance(action->moves->start_mm, action->position_mm) != 0)) {
        abort();
    }
    return ++*count < FUZZ_MOST_ACTIONS || FAIL(diagnostics, "enough");
}

static inline void fuzz_prepared_file(const struct program_file *file)
{
    struct diagnostics diagnostics = {0};
    struct findings findings = {0};
    size_t count = 0;
    struct file_plot plot = {
        .findings = &findings, .sink = {fuzz_check_action, &count}, .diagnostics = &diagnostics};
    if (program_file_run(file, &plot) && plot.steps < FUZZ_MOST_STEPS) {
        struct dry_run run = {.name = "", .recording = RECORD_PLAYBACK};
        /* Only waits and feeds that add up to years may stop it, and no file damages its steps. */
        if ((!simulate_file(&run, file, NULL, &diagnostics) &&
             strstr(diagnostics.message, "years") == NULL) ||
            run.findings.counts[FINDING_STEP_FAULT] > 0) {
            abort();
        }
        dry_run_free(&run);
    }
    findings_free(&findings);
}

/* The length chooses the machine. */
static inline void fuzz_plot_file(enum file_kind kind, const uint8_t *data, size_t size)
{
    static const char *const names[] = {"grbl", "marlin", "linuxcnc", "hp7475a", "grbl-servo"};
    static struct machine machines[COUNT_OF(names)];
    const size_t choice = size % COUNT_OF(names);
    struct diagnostics diagnostics = {0};
    struct program_file file = {.kind = kind, .machine = &machines[choice]};
    if ((machines[choice].name == NULL &&
         !machine_load(names[choice], &machines[choice], &diagnostics)) ||
        !source_copy(&file.text, "file", data, size, &diagnostics)) {
        abort();
    }
    (void)file_kind_of(&file.text);
    if (file_decode_program(&file.text, &diagnostics)) {
        fuzz_prepared_file(&file);
    }
    program_file_free(&file);
}

#endif
