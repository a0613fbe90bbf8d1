/* Runs every scenario on every model, or on the rig that INKSTEP_RIG names. Each trial is a process
 * of its own, since most of its time is spent waiting. Arguments are patterns that choose trials by
 * their names. docs/internals/conformance.md has the rest. */
#include <fnmatch.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "conformance/scenarios.h"
#include "device/link/system_link.h"
#include "device/virtual/virtual_device.h"
#include "support/scratch.h"
#include "support/test.h"

#define TRANSCRIPT "transcript"

enum {
    MODELS_AT_ONCE = 32,
    RIGS_AT_ONCE = 4,
    /* Only a trial that hangs comes near this. */
    PATIENCE_S = 300,
    STATUS_HUNG = 124
};

struct trial {
    const struct kind *kind;
    const struct setup *setup;
    const struct scenario *scenario;
    const char *name;
    const char *folder;
    pid_t process;
    double start_s;
};

struct suite {
    const char *rig;  /* NULL for the models */
    const char *kept; /* the folder in which the trials' files are kept, or NULL */
    size_t most_at_once;
    const char *const *patterns;
    ARRAY(struct trial) trials;
    size_t failure_count;
};

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define IS_SANITIZED
#endif
#endif

#if defined(IS_SANITIZED) || defined(__SANITIZE_ADDRESS__)
/* A sanitized inkstep is four times as costly to start. */
static const char *const usual_trials[] = {
    "*:interrupt:factory",
    "grbl-1.1:*:homing-stored",
    "grbl-1.1:detect:*",
    "grbl-1.1:kill-home:*",
    "marlin-2.1:power-cut:endstops",
    "marlin-2.1:status:endstops",
    "marlin-2.1:detect:*",
    "ebb-3.0.3:button:*",
    "ebb-3.0.3:supply-lost:*",
    "ebb-3.0.3:detect:*",
    "uno-steps:power-cut:*",
    "hpgl:status:*",
    NULL,
};
#else
/* Starting inkstep is most of a trial's cost. So each driver meets every scenario on one of its
 * models, and the other models only those in which they differ. Left out is an HP-GL plotter's
 * restart, which can take the driver most of a minute to notice. */
static const char *const usual_trials[] = {
    "*:interrupt:factory",
    "grbl-1.1:*",
    "grbl-0.9:power-cut:homing",
    "grbl-servo:power-cut:factory",
    "grblhal:*:must-home",
    "grblhal:interrupt-park:held*",
    "grblhal:interrupt:report-[13]",
    "grblhal:power-cut:factory",
    "fluidnc:interrupt-park:factory",
    "fluidnc:foreign-alarm:*",
    "fluidnc:limit:homing-stored",
    "fluidnc:plot:homing-soft",
    "marlin-1.1.9:*:factory",
    "marlin-2.1:*:endstops",
    "marlin-2.1-ender:limit:*",
    "marlin-2.1-ender:*:unhomed",
    "ebb-3.0.3:*",
    "ebb-2.8.1:button:*",
    "ebb-2.8.1:*supply*:*",
    "uno-steps:*",
    "hpgl:first-command:*",
    "hpgl:plot:*",
    "hpgl:pause:*",
    "hpgl:kill:*",
    "hpgl:status:*",
    "hpgl:detect:*",
    NULL,
};
#endif

/* Not on the stack, so that a signal can end a trial's processes. */
static struct suite suite;
static struct person person;

static void end_processes(void)
{
    const pid_t processes[] = {person.process, person.bench.rig.process};
    for (size_t index = 0; index < COUNT_OF(processes); index++) {
        if (processes[index] > 0) {
            (void)kill(processes[index], SIGKILL);
        }
    }
}

static void give_up(int number)
{
    (void)number;
    end_processes();
    _exit(STATUS_HUNG);
}

static void run_scenario(void **state)
{
    const struct trial *trial = *state;
    person = (struct person){.logs_wire = suite.kept != NULL, .profile = PROFILE};
    bench_open(&person.bench, trial->kind, trial->setup, suite.rig);
    bench_wait(&person.bench, BOOT_S);
    trial->scenario->run(&person);
}

static int run_trial(struct trial *trial)
{
    if (mkdir(trial->folder, S_IRWXU) != 0 || chdir(trial->folder) != 0 ||
        freopen(TRANSCRIPT, "a", stdout) == NULL || dup2(STDOUT_FILENO, STDERR_FILENO) < 0 ||
        setvbuf(stdout, NULL, _IONBF, 0) != 0 || setenv("XDG_STATE_HOME", trial->folder, 1) != 0) {
        perror(trial->folder);
        return 1;
    }
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGALRM, give_up);
    alarm(PATIENCE_S);
    const struct CMUnitTest tests[] = {{trial->name, run_scenario, .initial_state = trial}};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    end_processes();
    while (wait(NULL) > 0) {
    }
    return failures;
}

static void start_trial(struct trial *trial)
{
    assert_true(fflush(NULL) == 0);
    trial->start_s = system_now_s();
    trial->process = fork();
    assert_true(trial->process >= 0);
    if (trial->process == 0) {
        _exit(run_trial(trial));
    }
}

static void report_failure(const struct trial *trial, int status)
{
    const char *transcript = scratch_read(scratch_format("%s/" TRANSCRIPT, trial->folder), NULL);
    const char *reason = strstr(transcript, "ERROR");
    if (reason == NULL) {
        reason = WIFEXITED(status) && WEXITSTATUS(status) == STATUS_HUNG ? "it hangs" : "";
    }
    printf("FAILED  %s  %.*s\n", trial->name, (int)strcspn(reason, "\n"), reason);
    for (const char *line = transcript; *line != '\0'; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        if (length > 0 && (line[0] != '[' || text_starts_with(line, "[  ERROR"))) {
            printf("        | %.*s\n", length, line);
        }
        line += length;
    }
    suite.failure_count++;
}

static void await_trial(void)
{
    int status = 0;
    const pid_t process = wait(&status);
    for (size_t index = 0; index < suite.trials.count; index++) {
        struct trial *trial = &suite.trials.items[index];
        if (trial->process != process) {
            continue;
        }
        trial->process = 0;
        if (status == 0) {
            printf("ok      %s  %.1f s\n", trial->name, system_now_s() - trial->start_s);
        } else {
            report_failure(trial, status);
        }
    }
}

static bool is_chosen(const char *name)
{
    bool is_matched = false;
    for (const char *const *pattern = suite.patterns; *pattern != NULL; pattern++) {
        is_matched |= fnmatch(*pattern, name, 0) == 0;
    }
    return is_matched;
}

static void add_trials(const struct kind *kind, const struct scenario *scenario)
{
    if (!kind_is(kind, scenario->needed_traits) || (kind->traits & scenario->barred_traits) != 0) {
        return;
    }
    for (const struct setup *setup = setups; setup->name != NULL; setup++) {
        const char *name = scratch_format("%s:%s:%s", kind->name, scenario->name, setup->name);
        if ((scenario->setups & setup->id) != 0 && setup_suits(setup, kind) && is_chosen(name)) {
            const char *parent = suite.kept != NULL ? suite.kept : scratch_enter();
            const struct trial trial = {kind, setup, scenario, name,
                                        .folder = scratch_format("%s/%s", parent, name)};
            assert_true(ARRAY_PUSH(&suite.trials, trial));
        }
    }
}

static void add_scenarios(const struct scenario *scenario, const char *kind_name)
{
    for (; scenario->name != NULL; scenario++) {
        for (const struct kind *kind = kinds; kind->name != NULL; kind++) {
            if (kind_name == NULL || strcmp(kind->name, kind_name) == 0) {
                add_trials(kind, scenario);
            }
        }
    }
}

static bool every_model_has_a_kind(void)
{
    bool is_well = true;
    for (const struct virtual_type *const *model = virtual_types; *model != NULL; model++) {
        const struct kind *kind = kinds;
        while (kind->name != NULL && strcmp(kind->model, (*model)->name) != 0) {
            kind++;
        }
        if (kind->name == NULL) {
            printf("FAILED  the model %s has no row in tests/conformance/kinds.c\n",
                   (*model)->name);
            is_well = false;
        }
    }
    return is_well;
}

/* The working folder is about to change. */
static const char *absolute_path(const char *variable)
{
    const char *given = getenv(variable);
    if (given == NULL || given[0] == '\0') {
        return NULL;
    }
    char path[PATH_MAX];
    if (realpath(given, path) == NULL) {
        perror(given);
        exit(2);
    }
    return scratch_format("%s", path);
}

int main(int count, char **arguments)
{
    static const char *const all_trials[] = {"*", NULL};
    const char *kind_name = getenv("INKSTEP_RIG_KIND");
    suite = (struct suite){absolute_path("INKSTEP_RIG"), absolute_path("INKSTEP_RIG_LOGS"),
                           .patterns = count > 1           ? (const char *const *)arguments + 1
                                       : kind_name != NULL ? all_trials
                                                           : usual_trials};
    const char *jobs = getenv("INKSTEP_RIG_JOBS");
    suite.most_at_once = jobs != NULL        ? strtoul(jobs, NULL, 10)
                         : suite.rig != NULL ? RIGS_AT_ONCE
                                             : MODELS_AT_ONCE;
    scratch_enter();
    add_scenarios(plot_scenarios, kind_name);
    add_scenarios(setup_scenarios, kind_name);
    if (suite.trials.count == 0 || suite.most_at_once == 0 ||
        (suite.rig != NULL && kind_name == NULL)) {
        printf("nothing to run: check INKSTEP_RIG_KIND, INKSTEP_RIG_JOBS and the patterns\n");
        return 2;
    }
    for (size_t index = 0; index < suite.trials.count + suite.most_at_once; index++) {
        if (index >= suite.most_at_once) {
            await_trial();
        }
        if (index < suite.trials.count) {
            start_trial(&suite.trials.items[index]);
        }
    }
    printf("%zu of %zu passed\n", suite.trials.count - suite.failure_count, suite.trials.count);
    return !every_model_has_a_kind() || suite.failure_count > 0;
}
