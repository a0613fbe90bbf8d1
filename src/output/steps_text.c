#include "output/steps_text.h"

#include <string.h>

#include "base/number.h"
#include "motion/step_timer.h"
#include "motion/ticks.h"

/* A motor's position stays as text between its steps. */
struct column {
    char text[NUMBER_CAPACITY];
    size_t length;
};

struct steps_table {
    struct writer *writer;
    struct motor_position motors;
    struct column columns[MOTOR_COUNT];
    bool pen_down;
};

static void set_motor(struct steps_table *table, int motor, int32_t steps)
{
    table->motors.steps[motor] = steps;
    table->columns[motor].length = number_format_integer(table->columns[motor].text, steps);
}

static void write_row(const struct steps_table *table, uint64_t time_us)
{
    char row[(MOTOR_COUNT + 2) * NUMBER_CAPACITY];
    size_t length = number_format_integer(row, (int64_t)time_us);
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        row[length++] = ',';
        memcpy(row + length, table->columns[motor].text, NUMBER_CAPACITY);
        length += table->columns[motor].length;
    }
    row[length++] = ',';
    row[length++] = table->pen_down ? '1' : '0';
    row[length++] = '\n';
    writer_bytes(table->writer, row, length);
}

static bool write_event(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    struct steps_table *table = user;
    if (event->kind == STEP_START) {
        writer_text(table->writer, "time_us,m1,m2,m3,pen\n");
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            set_motor(table, motor, event->motors.steps[motor]);
        }
        write_row(table, event->time_us);
    } else if (event->kind == STEP_PEN && event->pen_down != table->pen_down) {
        table->pen_down = event->pen_down;
        write_row(table, event->time_us);
    }
    for (size_t index = 0; index < event->tick_count; index++) {
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            const int step = tick_motor_step(event->ticks[index], motor);
            if (step != 0) {
                set_motor(table, motor, table->motors.steps[motor] + step);
            }
        }
        write_row(table, event->tick_times_us[index]);
    }
    return writer_check(table->writer, diagnostics);
}

bool steps_text_write_plan(const struct plan *plan, struct writer *writer,
                           struct diagnostics *diagnostics)
{
    struct steps_table table = {.writer = writer};
    return step_timer_run_plan(plan, (struct step_sink){write_event, &table}, diagnostics);
}
