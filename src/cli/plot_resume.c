#include "cli/plot_resume.h"

#include <unistd.h>

#include "base/checksum.h"
#include "device/plot/plot.h"
#include "input/machine/profile_checksum.h"
#include "input/machine/profiles.h"

/* `fallback` is for a job that was not read as far as its machine. */
static const char *profile_of(const struct plot_input *input, const struct arguments *arguments,
                              const char *fallback)
{
    const char *option = arguments_value(arguments, "machine");
    return option != NULL                          ? option
           : input->plan.machine_reference != NULL ? input->plan.machine_reference
                                                   : fallback;
}

static bool find_profile_checksum(const char *profile, uint64_t *checksum,
                                  struct diagnostics *diagnostics)
{
    *checksum = CHECKSUM_START;
    return profile[0] == '\0' || profile_checksum_add(checksum, profile, diagnostics);
}

void plot_keep(const struct plot_input *input, const struct arguments *arguments,
               const struct journal *journal, struct diagnostics *diagnostics)
{
    const struct plot_source *source = &input->source;
    if (input->store.is_open || source->cannot_resume != NULL) {
        return;
    }
    char path[PATH_MAX];
    char absolute[PATH_MAX];
    struct diagnostics trouble = {0};
    const char *profile = profile_of(input, arguments, "");
    const bool is_path = profile_reference_is_path(profile) && realpath(profile, absolute) != NULL;
    struct plot_given given = {.job_checksum = input->given_checksum,
                               .profile = is_path ? absolute : profile};
    journal_store_path(journal, source->job_checksum, source->machine_checksum, path);
    if (!find_profile_checksum(profile, &given.profile_checksum, &trouble) ||
        !store_write(path, source, &given, &trouble)) {
        warn_at(diagnostics, NO_PLACE,
                "%s; the plot is not stored, so only this release of inkstep is sure to resume it",
                trouble.message);
    }
}

static bool is_plot_of(const struct plot_source *source, const struct journal_record *record)
{
    return source->job_checksum == record->job_checksum &&
           source->machine_checksum == record->machine_checksum;
}

/* A journal of version 1 has none, and neither has one that was written on a full disk. */
static bool open_store(struct plot_input *input, const struct journal *journal,
                       struct diagnostics *diagnostics)
{
    char path[PATH_MAX];
    struct diagnostics damage = {0};
    const struct journal_record *record = &journal->record;
    journal_store_path(journal, record->job_checksum, record->machine_checksum, path);
    if (access(path, F_OK) != 0) {
        return false;
    }
    if (store_open(&input->store, path, input->bytes.name, &damage) &&
        (is_plot_of(&input->store.source, record) || FAIL(&damage, "this is another plot"))) {
        return true;
    }
    warn_at(diagnostics, (struct place){path, 0, 0},
            "%s; the job is planned again, and resumed only if it comes out the same",
            damage.message);
    store_close(&input->store);
    return false;
}

/* What the user has changed since the plot was stored, or NULL. */
static const char *find_change(const struct plot_input *input, const struct arguments *arguments)
{
    const struct plot_given *given = &input->store.given;
    struct diagnostics unread = {0};
    uint64_t checksum = 0;
    if (input->given_checksum != given->job_checksum) {
        return "the job or its options have changed since the plot stopped; restore them";
    }
    if (!find_profile_checksum(profile_of(input, arguments, given->profile), &checksum, &unread) ||
        checksum != given->profile_checksum) {
        return "the machine or its profile has changed since the plot stopped; restore it";
    }
    return NULL;
}

static void take_stored_plot(struct plot_input *input, const struct journal_record *record,
                             struct diagnostics *diagnostics)
{
    const struct place place = {input->bytes.name, 0, 0};
    if (!input->is_planned) {
        warn_at(diagnostics, place,
                "carrying on with the stored plot, although it could not be planned now: %s",
                diagnostics->message);
    } else if (!is_plot_of(&input->source, record)) {
        warn_at(diagnostics, place,
                "carrying on with the stored plot; a new one would differ, since inkstep or a file "
                "that the job imports has changed");
    }
    diagnostics_clear(diagnostics);
    plot_input_forget_plan(input);
    input->source = input->store.source;
    input->is_machine_named = true;
}

/* Built-in profiles have gained keys that change the moves, and tabs have gained ramps. */
static bool plan_as_version_1(struct plot_input *input, const struct arguments *arguments,
                              const struct journal *journal, struct diagnostics *diagnostics)
{
    struct diagnostics unheard = {0};
    if (!plot_input_plan(input, arguments, true, &unheard) ||
        !plot_check_resumable(&input->source, journal, &unheard)) {
        return false;
    }
    diagnostics_clear(diagnostics);
    warn_at(
        diagnostics, NO_PLACE,
        "an earlier release began this plot, so it carries on with the profile as it was then%s",
        machine_is_router(&input->plan.machine) ? ", and plunges behind tabs" : "");
    return true;
}

bool plot_recall(struct plot_input *input, const struct arguments *arguments,
                 const struct journal *journal, struct diagnostics *diagnostics)
{
    if (!journal->has_record || !open_store(input, journal, diagnostics)) {
        return (input->is_planned && plot_check_resumable(&input->source, journal, diagnostics)) ||
               (journal->has_record && plan_as_version_1(input, arguments, journal, diagnostics));
    }
    const char *change = find_change(input, arguments);
    if (change == NULL) {
        take_stored_plot(input, &journal->record, diagnostics);
        return true;
    }
    store_close(&input->store);
    return (input->is_planned && is_plot_of(&input->source, &journal->record)) ||
           FAIL(diagnostics, "%s, or start again without --resume", change);
}
