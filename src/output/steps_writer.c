#include "output/steps_writer.h"

#include <string.h>

#include "base/checksum.h"
#include "input/machine/machine_keys.h"
#include "motion/step_timer.h"
#include "output/steps_encoding.h"

enum {
    FLUSH_BYTES = 4096,
    RECORD_TICKS_WRITTEN = 1024
};

struct steps_writer {
    struct writer *writer;
    uint64_t checksum;
    uint64_t time_us;
    double levels[2]; /* up and down */
    struct tick_model model;
    size_t length;
    uint8_t
        buffer[FLUSH_BYTES + RECORD_TICKS_WRITTEN * STEPS_MOST_BYTES_PER_TICK + STEPS_WORD_LENGTH];
};

static void flush(struct steps_writer *output)
{
    output->checksum = checksum_add(output->checksum, output->buffer, output->length);
    writer_bytes(output->writer, output->buffer, output->length);
    output->length = 0;
}

static void put_byte(struct steps_writer *output, uint64_t value)
{
    output->buffer[output->length++] = (uint8_t)value;
    if (output->length == FLUSH_BYTES) {
        flush(output);
    }
}

static void put_bytes(struct steps_writer *output, const void *bytes, size_t length)
{
    for (size_t index = 0; index < length; index++) {
        put_byte(output, ((const uint8_t *)bytes)[index]);
    }
}

static void put_number(struct steps_writer *output, uint64_t value)
{
    uint8_t bytes[STEPS_NUMBER_CAPACITY];
    put_bytes(output, bytes, steps_encode_number(bytes, value));
}

static void put_word(struct steps_writer *output, uint64_t word)
{
    uint8_t bytes[STEPS_WORD_LENGTH];
    put_bytes(output, bytes, steps_encode_word(bytes, word));
}

static void put_real(struct steps_writer *output, double value)
{
    uint64_t word;
    memcpy(&word, &value, sizeof word);
    put_word(output, word);
}

static void put_text(struct steps_writer *output, const char *text)
{
    put_number(output, strlen(text));
    put_bytes(output, text, strlen(text));
}

static void put_ticks(struct steps_writer *output, const struct step_event *event)
{
    for (size_t index = 0; index < event->tick_count; index += RECORD_TICKS_WRITTEN) {
        const size_t left = event->tick_count - index;
        const size_t count = left < RECORD_TICKS_WRITTEN ? left : RECORD_TICKS_WRITTEN;
        put_byte(output, RECORD_TICKS);
        put_number(output, count);
        output->length +=
            steps_encode_ticks(output->buffer + output->length, &output->model, output->time_us,
                               event->ticks + index, event->tick_times_us + index, count);
        output->time_us = event->tick_times_us[index + count - 1];
        flush(output);
    }
}

static void start_record(struct steps_writer *output, enum steps_record record, uint64_t time_us)
{
    put_byte(output, record);
    put_number(output, time_us - output->time_us);
    output->time_us = time_us;
}

static void put_pen(struct steps_writer *output, const struct step_event *event)
{
    if (output->levels[event->pen_down] != event->level) {
        output->levels[event->pen_down] = event->level;
        put_byte(output, event->pen_down ? RECORD_DOWN_LEVEL : RECORD_UP_LEVEL);
        put_real(output, event->level);
    }
    start_record(output, event->pen_down ? RECORD_PEN_DOWN : RECORD_PEN_UP, event->time_us);
}

static bool write_event(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    struct steps_writer *output = user;
    switch (event->kind) {
    case STEP_START:
        start_record(output, RECORD_START, event->time_us);
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            put_number(output, fold_sign(event->motors.steps[motor]));
        }
        break;
    case STEP_TICKS:
        put_ticks(output, event);
        break;
    case STEP_PEN:
        put_pen(output, event);
        break;
    case STEP_LAYER:
        start_record(output, RECORD_LAYER, event->time_us);
        put_number(output, event->layer->settings.pen);
        put_number(output, event->layer->settings.color);
        put_real(output, event->layer->settings.width_mm);
        put_text(output, event->layer->name);
        break;
    case STEP_PAUSE:
        start_record(output, RECORD_PAUSE, event->time_us);
        put_number(output, event->pause);
        break;
    case STEP_SPINDLE:
        start_record(output, RECORD_SPINDLE, event->time_us);
        put_real(output, event->level);
        break;
    case STEP_END:
        start_record(output, RECORD_END, event->time_us);
        flush(output);
        put_word(output, output->checksum);
        flush(output);
        break;
    }
    return writer_check(output->writer, diagnostics);
}

static bool put_header(struct steps_writer *output, const struct machine *machine,
                       struct diagnostics *diagnostics)
{
    struct writer *profile = writer_open_memory(diagnostics);
    if (profile == NULL) {
        return false;
    }
    machine_write(machine, profile);
    const bool succeeded = writer_check(profile, diagnostics);
    if (succeeded) {
        put_bytes(output, STEPS_MAGIC, STEPS_MAGIC_LENGTH);
        put_number(output, STEPS_VERSION);
        put_text(output, machine->name);
        put_text(output, writer_contents(profile, NULL));
    }
    writer_discard(profile);
    return succeeded;
}

bool steps_file_write_plan(const struct plan *plan, struct writer *writer,
                           struct diagnostics *diagnostics)
{
    struct steps_writer output = {.writer = writer, .checksum = CHECKSUM_START};
    return put_header(&output, &plan->machine, diagnostics) &&
           step_timer_run_plan(plan, (struct step_sink){write_event, &output}, diagnostics);
}
