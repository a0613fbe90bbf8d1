#include <sys/statvfs.h>

#include "base/checksum.h"
#include "device/driver/driver.h"
#include "device/plot/store/store.h"
#include "input/machine/machine_keys.h"
#include "motion/move.h"
#include "output/steps_encoding.h"

enum {
    BLOCK_BYTES = 1 << 15,
    SPARE_DISK_BYTES = 1 << 20
};

struct store_writer {
    struct writer *file;
    struct writer *records;
    uint64_t checksum;
    enum store_form form;
    bool is_out_of_range;
    const struct layer *layer; /* only to compare */
    uint32_t line;
    struct guesses guesses;
    struct tick_model model;
    uint8_t ticks[STEPS_MOST_TICKS * STEPS_MOST_BYTES_PER_TICK + STEPS_WORD_LENGTH];
};

static void put_tag(struct store_writer *store, unsigned tag)
{
    writer_bytes(store->records, &(uint8_t){(uint8_t)tag}, 1);
}

static void put_number(struct store_writer *store, uint64_t value)
{
    uint8_t bytes[STEPS_NUMBER_CAPACITY];
    writer_bytes(store->records, bytes, steps_encode_number(bytes, value));
}

static void put_word(struct store_writer *store, uint64_t word)
{
    uint8_t bytes[STEPS_WORD_LENGTH];
    writer_bytes(store->records, bytes, steps_encode_word(bytes, word));
}

static void put_text(struct store_writer *store, const char *text)
{
    put_number(store, strlen(text));
    writer_text(store->records, text);
}

static int64_t in_units(struct store_writer *store, double value, double units)
{
    store->is_out_of_range |= !(fabs(value) <= STORE_LARGEST_REAL);
    return store->is_out_of_range ? 0 : llround(value * units);
}

static uint64_t millionths(struct store_writer *store, double value)
{
    return (uint64_t)in_units(store, greater(value, 0), STORE_MILLION);
}

/* Nothing is lost, so a resumed plot sends the very lines that the first would have. */
static void put_real(struct store_writer *store, double value, double guess)
{
    const int64_t units = in_units(store, value, STORE_UNITS);
    const uint64_t last_bit = bits_of_real(value) - bits_of_real((double)units / STORE_UNITS) + 1;
    if (last_bit < STORE_LAST_BIT_CODES) {
        const uint64_t change = fold_sign(units - in_units(store, guess, STORE_UNITS));
        put_number(store, 1 + change * STORE_LAST_BIT_CODES + last_bit);
    } else {
        put_number(store, 0);
        put_word(store, bits_of_real(value));
    }
}

static void put_layer(struct store_writer *store, const struct layer *layer)
{
    const struct cut_settings *cut = &layer->settings.cut;
    store->layer = layer;
    put_tag(store, TAG_LAYER);
    put_number(store, layer->settings.pen);
    put_number(store, cut->operation);
    put_number(store, cut->drills_with_cutter + 2U * cut->tip);
    put_real(store, cut->tool_mm, 0);
    if (cut->tip == TIP_V) {
        put_real(store, cut->angle_degrees, 0);
    }
    put_text(store, layer->name);
}

static void put_values(struct store_writer *store, const struct action *action)
{
    const struct position start_mm = action->position_mm;
    const struct move move =
        action->move_count > 0 ? action->moves[0] : (struct move){.end_mm = start_mm};
    const double *last_center = store->guesses.center;
    const struct point center_mm =
        move_is_arc(&move) ? move.center_mm : (struct point){last_center[0], last_center[1]};
    const double values[VALUE_COUNT] = {start_mm.xy.x,    start_mm.xy.y,  start_mm.z,
                                        action->level,    action->wait_s, move.feed_mm_s,
                                        center_mm.x,      center_mm.y,    move.end_mm.xy.x,
                                        move.end_mm.xy.y, move.end_mm.z};
    double guessed[VALUE_COUNT];
    uint64_t stored = 0;
    for (int value = 0; value < VALUE_COUNT; value++) {
        double *guess = guess_for(&store->guesses, action->kind, value);
        stored |= bits_of_real(*guess) != bits_of_real(values[value]) ? value_bit(value) : 0;
        guessed[value] = *guess;
        *guess = values[value];
    }
    put_number(store, stored);
    for (int value = 0; value < VALUE_COUNT; value++) {
        if ((stored & value_bit(value)) != 0) {
            put_real(store, values[value], guessed[value]);
        }
    }
}

static void put_action(struct store_writer *store, const struct action *action)
{
    const unsigned move = action->move_count > 0 ? action->moves->kind + 1 : 0;
    const uint64_t start_us = millionths(store, action->start_s);
    const uint64_t end_us = millionths(store, action->start_s + greater(action->duration_s, 0));
    put_tag(store, TAG_ACTION + action->kind + STORE_KIND_COUNT * move);
    put_values(store, action);
    put_number(store, fold_sign((int64_t)(start_us - store->guesses.time_us)));
    put_number(store, end_us - start_us);
    store->guesses.time_us = end_us;
    if (action->kind == ACTION_PAUSE) {
        put_number(store, action->pause);
    }
}

static void put_ticks(struct store_writer *store, const struct step_event *event)
{
    store->is_out_of_range |= event->tick_count == 0 || event->tick_count > STEPS_MOST_TICKS;
    if (!store->is_out_of_range) {
        put_number(store, event->tick_count);
        writer_bytes(store->records, store->ticks,
                     steps_encode_ticks(store->ticks, &store->model, store->guesses.time_us,
                                        event->ticks, event->tick_times_us, event->tick_count));
        store->guesses.time_us = event->tick_times_us[event->tick_count - 1];
    }
}

/* Unlike in a .steps file, each event is one record, since the journal counts them. */
static void put_steps(struct store_writer *store, const struct step_event *event)
{
    put_tag(store, TAG_STEPS + event->kind + (event->pen_down ? TAG_PEN_DOWN : 0U));
    if (event->kind == STEP_TICKS) {
        put_ticks(store, event);
        return;
    }
    double *level = &store->guesses.step_levels[event->pen_down];
    put_number(store, event->time_us - store->guesses.time_us);
    put_real(store, event->level, *level);
    store->guesses.time_us = event->time_us;
    *level = event->level;
    for (int motor = 0; event->kind == STEP_START && motor < MOTOR_COUNT; motor++) {
        put_number(store, fold_sign(event->motors.steps[motor]));
    }
    if (event->kind == STEP_PAUSE) {
        put_number(store, event->pause);
    }
}

static void put_line(struct store_writer *store, const struct plot_item *item)
{
    if (item->text == NULL) {
        put_tag(store, TAG_PAUSE);
        put_number(store, item->action.pause);
        return;
    }
    while (++store->line < item->origin.line) {
        put_tag(store, TAG_BLANK_LINE);
    }
    put_tag(store, TAG_LINE);
    put_number(store, millionths(store, item->action.duration_s));
    put_number(store, (uint64_t)in_units(store, item->drawn_mm, STORE_UNITS));
    put_text(store, item->text);
}

/* The pauses follow from the instructions. */
static void put_instruction(struct store_writer *store, const struct plot_item *item)
{
    if (item->text != NULL) {
        put_tag(store, TAG_INSTRUCTION);
        put_number(store, item->origin.line - store->line);
        put_text(store, item->text);
        store->line = item->origin.line;
    }
}

static bool put_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    struct store_writer *store = user;
    const struct layer *layer = item->action.layer;
    if (layer != NULL && (layer != store->layer || item->action.kind == ACTION_LAYER)) {
        put_layer(store, layer);
    }
    if (store->form == FORM_GCODE) {
        put_line(store, item);
    } else if (store->form == FORM_HPGL) {
        put_instruction(store, item);
    } else if (store->form == FORM_STEPS) {
        put_steps(store, item->steps);
    } else {
        put_action(store, &item->action);
    }
    size_t length = 0;
    (void)writer_contents(store->records, &length);
    return (!store->is_out_of_range || FAIL(diagnostics, "the plot has a number out of range")) &&
           (length < BLOCK_BYTES ||
            block_write(store->file, store->records, &store->checksum, diagnostics));
}

/* Code that is left out would come from the default profile of whichever release reads this. */
static bool put_profile(struct store_writer *store, const struct machine *machine,
                        struct diagnostics *diagnostics)
{
    struct writer *profile = writer_open_memory(diagnostics);
    if (profile == NULL) {
        return false;
    }
    machine_write(machine, profile);
    writer_text(profile, machine->start_gcode == NULL ? "start_gcode:\n" : "");
    writer_text(profile, machine->end_gcode == NULL ? "end_gcode:\n" : "");
    put_text(store, machine->name);
    put_text(store, writer_contents(profile, NULL));
    return writer_commit(profile, diagnostics);
}

static bool put_header(struct store_writer *store, const struct plot_source *source,
                       const struct plot_given *given, struct diagnostics *diagnostics)
{
    const struct machine *machine = source->machine;
    const struct driver_type *type = driver_type_for(machine, diagnostics);
    if (type == NULL) {
        return false;
    }
    store->form = !source->is_text ? (type->takes_steps ? FORM_STEPS : FORM_MOVES)
                  : machine->controller == CONTROLLER_HPGL ? FORM_HPGL
                                                           : FORM_GCODE;
    writer_text(store->file, STORE_MAGIC);
    put_number(store, STORE_VERSION);
    put_number(store, store->form);
    put_word(store, source->job_checksum);
    put_word(store, source->machine_checksum);
    put_word(store, given->job_checksum);
    put_word(store, given->profile_checksum);
    put_text(store, given->profile);
    if (!put_profile(store, machine, diagnostics)) {
        return false;
    }
    if (source->pause_messages != NULL) {
        put_text(store, source->pause_messages);
    }
    return block_write(store->file, store->records, &store->checksum, diagnostics);
}

/* The journal itself matters more, and has yet to be written. */
static bool leaves_room(const char *path, struct diagnostics *diagnostics)
{
    char *folder = path_beside(path, ".");
    struct statvfs disk;
    const bool is_full = folder != NULL && statvfs(folder, &disk) == 0 && disk.f_blocks > 0 &&
                         (double)disk.f_bavail * (double)disk.f_frsize < SPARE_DISK_BYTES;
    const bool has_memory = folder != NULL || FAIL_MEMORY(diagnostics);
    free(folder);
    return has_memory &&
           (!is_full || FAIL(diagnostics, "cannot write %.500s: the disk is nearly full", path));
}

static bool put_plot(struct store_writer *store, const struct plot_source *source,
                     const struct plot_given *given, struct diagnostics *diagnostics)
{
    if (!put_header(store, source, given, diagnostics) ||
        !source->run(source, 0, (struct item_sink){put_item, store}, diagnostics)) {
        return false;
    }
    put_tag(store, TAG_END);
    return block_write(store->file, store->records, &store->checksum, diagnostics);
}

bool store_write(const char *path, const struct plot_source *source, const struct plot_given *given,
                 struct diagnostics *diagnostics)
{
    struct store_writer *store = calloc(1, sizeof *store);
    if (store == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    store->checksum = CHECKSUM_START;
    store->records = writer_open_memory(diagnostics);
    store->file = store->records != NULL ? writer_open(path, diagnostics) : NULL;
    const bool is_written =
        store->file != NULL &&
        writer_close(store->file,
                     put_plot(store, source, given, diagnostics) && leaves_room(path, diagnostics),
                     diagnostics);
    writer_discard(store->records);
    free(store);
    return is_written;
}
