#include "conformance/person.h"

#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "base/text.h"
#include "motion/axes.h"
#include "support/scratch.h"
#include "support/test.h"

#define MID_PLOT_SHARE 0.3
#define AFTERMATH_S 0.1
#define LONGEST_HOMING_S 20.0

enum {
    STILL_POLL_MS = 20
};

static void spawn(struct person *person, const char *words, int input, bool is_terminal)
{
    person->command = words;
    person->command_count++;
    person->start_s = person->bench.last.time_s;
    const char *line = scratch_format(
        "inkstep %s --port " RIG_PORT "%s%s%s", words, person->profile != NULL ? " -m " : "",
        person->profile != NULL ? person->profile : "",
        person->logs_wire ? scratch_format(" --log wire-%zu.log", person->command_count) : "");
    print_message("$ %s\n", line);
    const char *arguments[MOST_ARGUMENTS];
    split_arguments(line, " ", arguments);
    int output[2];
    pipe_open(output);
    rig_clear_line(&person->bench.rig);
    const int descriptors[] = {input, output[1], output[1]};
    person->process = process_start(arguments, descriptors, COUNT_OF(descriptors), is_terminal);
    assert_true(close(input) == 0 && close(output[1]) == 0);
    person->output = output[0];
    person->printed[0] = '\0';
    person->printed_length = person->answered_length = 0;
}

void start(struct person *person, const char *words)
{
    int input[2];
    pipe_open(input);
    person->input = input[1];
    spawn(person, words, input[0], false);
}

void start_at_terminal(struct person *person, const char *words)
{
    const struct terminal terminal = terminal_open();
    person->input = terminal.master;
    spawn(person, words, terminal.slave, true);
}

void type(struct person *person, const char *keys)
{
    descriptor_write(person->input, keys);
}

/* The tip is set to Z 0 of the profile, which need not be the paper's height. */
static void answer(struct person *person, const char *line)
{
    struct bench *bench = &person->bench;
    if (strstr(line, "Press Enter") == NULL || text_starts_with(line, "Paused")) {
        return;
    }
    const unsigned axes = (strstr(line, "to the origin") != NULL ? AXES_XY : 0U) |
                          (strstr(line, "Z 0") != NULL ? AXES_Z : 0U);
    if (axes == 0 || strstr(line, "by hand") == NULL) {
        fail_msg("\"%s\" asks a question that should not arise: %s", person->command, line);
    }
    person->hand_count++;
    bench_push(bench, axes, (struct position){{0, 0}, -bench->kind->paper_z_mm});
    type(person, "\n");
}

static void end_command(struct person *person)
{
    assert_true(close(person->input) == 0 && close(person->output) == 0);
    rig_sync(&person->bench.rig);
    const struct bench *bench = &person->bench;
    print_message("(status %d, at X %.3f Y %.3f Z %.3f, pen %s, motors %s, %.0f%% drawn)\n",
                  person->status, bench->at_mm.xy.x, bench->at_mm.xy.y, bench->at_mm.z,
                  bench->is_pen_down ? "down" : "up", bench->last.holds_motors ? "on" : "off",
                  100 * sheet_share_done(&bench->sheet));
    person->bench.may_hurry = true;
    if (strstr(person->printed, "Sanitizer") != NULL) {
        fail_msg("a sanitizer has stopped \"%s\"", person->command);
    }
}

static void read_output(struct person *person)
{
    char *fresh = person->printed + person->printed_length;
    const size_t room = sizeof person->printed - person->printed_length - 1;
    assert_true(room > 0);
    const ssize_t count = read(person->output, fresh, room);
    if (count <= 0) {
        person->status = process_wait(&person->process);
        end_command(person);
        return;
    }
    fresh[count] = '\0';
    person->printed_length += (size_t)count;
    (void)fputs(fresh, stdout);
    const char *line = person->printed + person->answered_length;
    for (const char *end = NULL; (end = strchr(line, '\n')) != NULL; line = end + 1) {
        answer(person, scratch_format("%.*s", (int)(end - line), line));
    }
    person->answered_length = (size_t)(line - person->printed);
}

/* Marlin's model spends its homing time at rest, where no step makes the bench hurry it. */
static bool may_be_homing(const struct person *person)
{
    const struct bench *bench = &person->bench;
    return bench->may_hurry && bench->setup->id == ENDSTOPS &&
           bench->last.time_s < greater(person->start_s, bench->moved_s) + LONGEST_HOMING_S;
}

static void attend(struct person *person)
{
    struct pollfd requests[] = {{person->bench.rig.trace, POLLIN, 0}, {person->output, POLLIN, 0}};
    const bool hurries = may_be_homing(person);
    const int count = poll(requests, COUNT_OF(requests), hurries ? STILL_POLL_MS : -1);
    assert_true(count >= 0);
    if (count == 0) {
        bench_hurry(&person->bench);
        rig_sync(&person->bench.rig);
    }
    if (requests[0].revents != 0) {
        rig_read(&person->bench.rig);
    }
    if (requests[1].revents != 0) {
        read_output(person);
    }
}

static void attend_until(struct person *person, const char *event)
{
    if (person->process == 0) {
        fail_msg("\"%s\" has ended with status %d before %s", person->command, person->status,
                 event);
    }
    attend(person);
}

void await_mid_plot(struct person *person)
{
    while (sheet_share_done(&person->bench.sheet) < MID_PLOT_SHARE) {
        attend_until(person, "the middle of the drawing");
    }
    person->bench.may_hurry = false;
}

void await_text(struct person *person, const char *text)
{
    while (strstr(person->printed, text) == NULL) {
        attend_until(person, text);
    }
}

int finish(struct person *person)
{
    while (person->process != 0) {
        attend(person);
    }
    if (person->status == 0) {
        const size_t move_count = person->bench.move_count;
        bench_wait(&person->bench, AFTERMATH_S);
        if (person->bench.move_count != move_count) {
            fail_msg("\"%s\" has reported success while the machine still moves", person->command);
        }
    }
    return person->status;
}

void finish_with(struct person *person, int status)
{
    if (finish(person) != status) {
        const char *message = strstr(person->printed, "inkstep: ");
        message = message != NULL ? message : person->printed;
        fail_msg("\"%s\" has ended with status %d, not %d: %.*s", person->command, person->status,
                 status, (int)strcspn(message, "\n"), message);
    }
}

void kill_command(struct person *person)
{
    assert_true(kill(person->process, SIGKILL) == 0);
    person->status = process_wait(&person->process);
    end_command(person);
}

void command(struct person *person, const char *words)
{
    start(person, words);
    finish_with(person, 0);
}

void assert_no_hand_was_needed(const struct person *person)
{
    if (person->hand_count > 0) {
        fail_msg("it has asked for a move by hand, although the controller knew its position");
    }
}
