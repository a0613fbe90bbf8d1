#include "program/gcode/pen_signals.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"
#include "motion/axes.h"
#include "program/gcode/words.h"

/* A fan's S if none is given. As a tone, it lets go of a MakerBot's servo. */
#define FULL_LEVEL 255

const struct pen_code *pen_code_of(enum pen_signal signal)
{
    static const struct pen_code codes[PEN_SIGNAL_COUNT] = {
        [PEN_BY_HEIGHT] = {"Z", 0, 0, true},       [PEN_BY_SPINDLE] = {"M3 S", 3, 5, true},
        [PEN_BY_SWITCH] = {"M3", 3, 5, false},     [PEN_BY_POWER] = {"S", 0, 0, true},
        [PEN_BY_SERVO] = {"M280 S", 280, 0, true}, [PEN_BY_TONE] = {"M300 S", 300, 0, true},
        [PEN_BY_PIN] = {"M42 S", 42, 0, true},     [PEN_BY_FAN] = {"M106 S", 106, 107, true},
        [PEN_BY_FLOOD] = {"M8", 8, 9, false},      [PEN_BY_MIST] = {"M7", 7, 9, false},
        [PEN_BY_DIRECTION] = {"M4", 4, 3, false},  [PEN_BY_RISE] = {"Z", 0, 0, false}};
    return &codes[signal];
}

struct pen_signals pen_signals_start(void)
{
    struct pen_signals signals = {0};
    for (int signal = 0; signal < PEN_SIGNAL_COUNT; signal++) {
        signals.levels[signal] = (double)NAN;
    }
    return signals;
}

static void give(struct pen_signals *signals, enum pen_signal signal, double level)
{
    signals->levels[signal] = level;
    signals->given |= 1U << signal;
}

static double s_word(const char *line, double otherwise)
{
    const char *word = gcode_find_word(line, 'S', -HUGE_VAL, HUGE_VAL);
    double value = 0;
    return word != NULL && number_parse(word + 1 + strspn(word + 1, " "), &value) != NULL
               ? value
               : otherwise;
}

static void read_tone(struct pen_signals *signals, const char *line, double level)
{
    const double last = signals->levels[PEN_BY_TONE];
    /* A pitch with a duration is a beep. */
    const bool is_beep = level > FULL_LEVEL && strchr(line, 'P') != NULL;
    if (!is_beep && !(level == FULL_LEVEL && signals->has_two_tones)) {
        signals->has_two_tones |= fabs(level - last) > 0;
        give(signals, PEN_BY_TONE, level);
    }
}

/* Returns whether the line's S belongs to one of these, and so not to the spindle. */
static bool read_accessories(struct pen_signals *signals, const char *line)
{
    bool takes_s = false;
    for (enum pen_signal signal = PEN_BY_SERVO; signal <= PEN_BY_DIRECTION; signal++) {
        const struct pen_code *code = pen_code_of(signal);
        if (gcode_has_word(line, 'M', code->on)) {
            const double level =
                code->has_level ? s_word(line, signal == PEN_BY_FAN ? FULL_LEVEL : -1) : 1;
            takes_s |= code->has_level;
            if (level >= 0 && signal == PEN_BY_TONE) {
                read_tone(signals, line, level);
            } else if (level >= 0) {
                give(signals, signal, level);
            }
        } else if (code->off != 0 && gcode_has_word(line, 'M', code->off)) {
            give(signals, signal, 0);
        }
    }
    return takes_s;
}

static void read_spindle(struct pen_signals *signals, const struct gcode_lines *lines,
                         const char *line)
{
    const struct gcode_outcome *outcome = &lines->outcome;
    if (outcome->error == GCODE_OK && gcode_has_word(line, 'M', 5)) {
        give(signals, PEN_BY_SPINDLE, 0);
        give(signals, PEN_BY_SWITCH, 0);
    }
    for (size_t index = 0; index < outcome->effect_count; index++) {
        const struct gcode_effect *effect = &outcome->effects[index];
        if (effect->kind == GCODE_SPINDLE && effect->is_on) {
            give(signals, PEN_BY_SPINDLE, effect->value);
            give(signals, PEN_BY_SWITCH, 1);
        }
    }
    if (lines->state.spindle_level != signals->spindle_word && strchr(line, 'M') == NULL) {
        give(signals, PEN_BY_POWER, lines->state.spindle_level);
    }
}

static void read_leaving(struct pen_signals *signals, const struct gcode_lines *lines,
                         const char *line)
{
    const bool homes = gcode_has_word(line, 'G', 28) || gcode_has_word(line, 'G', 30) ||
                       strncmp(line, "$H", 2) == 0;
    const unsigned axes = gcode_named_axes(line);
    signals->leaves = homes || (lines->state.motion == 0 && gcode_has_word(line, 'G', 53));
    signals->leaves_in_z = signals->leaves && ((axes & AXES_Z) != 0 || (homes && axes == 0));
}

/* Most lines of a large file are feeds, whose words need no second look. */
static bool needs_words(const struct gcode_lines *lines)
{
    const struct gcode_outcome *outcome = &lines->outcome;
    return outcome->effect_count == 0 ||
           outcome->effects[outcome->effect_count - 1].move.kind == MOVE_RAPID ||
           memchr(lines->text, 'M', lines->length) != NULL ||
           memchr(lines->text, 'm', lines->length) != NULL;
}

void pen_signals_read_line(struct pen_signals *signals, const struct gcode_lines *lines)
{
    char line[GCODE_LINE_CAPACITY];
    line[0] = '\0';
    if (needs_words(lines)) {
        (void)gcode_strip(lines->text, lines->length, line);
    }
    for (char *byte = line; *byte != '\0'; byte++) {
        *byte = (char)toupper((unsigned char)*byte);
    }
    /* What follows these is a message. */
    if (gcode_find_word(line, 'M', 117, 118) != NULL) {
        line[0] = '\0';
    }
    signals->given = 0;
    signals->work_zero_mm = gcode_work_offset(&lines->state).z;
    if (!read_accessories(signals, line)) {
        read_spindle(signals, lines, line);
    }
    signals->spindle_word = lines->state.spindle_level;
    read_leaving(signals, lines, line);
}

void pen_signals_follow(struct pen_signals *signals, const struct gcode_effect *effect)
{
    double *height = &signals->levels[PEN_BY_HEIGHT];
    if (effect->kind == GCODE_END) {
        signals->levels[PEN_BY_SPINDLE] = signals->levels[PEN_BY_SWITCH] = (double)NAN;
    } else if (signals->leaves_in_z) {
        *height = (double)NAN;
    } else if ((effect->kind == GCODE_MOVE || effect->kind == GCODE_CURVE) &&
               (effect->gives_z || !isnan(*height))) {
        *height = effect->move.end_mm.z - signals->work_zero_mm;
        if (!pen_effect_crosses(effect) && effect->move.end_mm.z != effect->move.start_mm.z) {
            signals->levels[PEN_BY_RISE] = effect->move.end_mm.z > effect->move.start_mm.z;
        }
    }
}

bool pen_effect_crosses(const struct gcode_effect *effect)
{
    return effect->kind == GCODE_CURVE ||
           (effect->kind == GCODE_MOVE &&
            (effect->sweep_radians != 0 ||
             !point_equal(effect->move.start_mm.xy, effect->move.end_mm.xy)));
}
