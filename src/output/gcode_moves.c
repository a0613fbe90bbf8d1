#include "output/gcode_moves.h"

#include "base/number.h"
#include "motion/controller_axes.h"
#include "motion/move.h"

/* GRBL allows 0.005 mm, of which its 32-bit floats may use some. */
#define RADIUS_MISMATCH_MM 0.002
/* GRBL reads eight digits of a number, and takes a sweep under 5e-7 radians for a full turn. */
#define LARGEST_RADIUS_MM 9999.0
#define SMALLEST_SWEEP_RADIANS 1e-5
/* LinuxCNC refuses a radius under 0.00127 mm. */
#define SMALLEST_RADIUS_MM 0.002
/* Some controllers skip a full turn, so a longer arc goes as two. */
#define LARGEST_SWEEP_RADIANS (1.75 * M_PI)
/* The last printed digit is at most this many steps, so that a number rounds to its own step. */
#define COARSEST_DIGIT_STEPS 0.25
/* For an arc that has to go as lines. Fitting it may have used the whole tolerance already. */
#define CHORD_DEVIATION_STEPS 0.25

enum {
    FEWEST_DECIMALS = 4,
    FEED_DECIMALS = 2
};

#define SLOWEST_FEED_MM_MIN 0.01

struct gcode_mover gcode_mover_for(const struct machine *machine, bool rapids_take_feed)
{
    struct gcode_mover mover = {
        .machine = machine, .rapids_take_feed = rapids_take_feed, .decimals = FEWEST_DECIMALS};
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        while (mover.decimals < NUMBER_MOST_DECIMALS &&
               machine->steps_per_mm[motor] > COARSEST_DIGIT_STEPS * pow(10, mover.decimals)) {
            mover.decimals++;
        }
    }
    gcode_mover_forget(&mover);
    return mover;
}

void gcode_mover_forget(struct gcode_mover *mover)
{
    const double unknown = (double)NAN;
    mover->position_mm = (struct position){{unknown, unknown}, unknown};
    mover->feed_mm_min = unknown;
}

static struct point as_printed(const struct gcode_mover *mover, struct point point)
{
    return (struct point){number_round(point.x, mover->decimals),
                          number_round(point.y, mover->decimals)};
}

static double coarsest_step_mm(const struct machine *machine)
{
    return 1 / lesser(machine->steps_per_mm[0], machine->steps_per_mm[1]);
}

/* The step nearest to a point on the edge can lie beyond it, where a controller's soft limits
 * refuse the line. The controller rounds the edge itself to a step. */
static struct point end_as_printed(const struct gcode_mover *mover, struct point end_mm)
{
    const struct machine *machine = mover->machine;
    const struct box bed_mm = machine_bed(machine);
    const struct point inside_mm = {clamp(end_mm.x, bed_mm.min.x, bed_mm.max.x),
                                    clamp(end_mm.y, bed_mm.min.y, bed_mm.max.y)};
    const bool is_rounding = point_distance(inside_mm, end_mm) < coarsest_step_mm(machine);
    return as_printed(mover, is_rounding ? inside_mm : end_mm);
}

static const char *code_of(const struct move *move, enum reversal reverse)
{
    if (!move_is_arc(move)) {
        return move->kind == MOVE_RAPID ? "G0" : "G1";
    }
    return (move->kind == MOVE_ARC_CLOCKWISE) != reversal_mirrors(reverse) ? "G2" : "G3";
}

static void write_block(struct gcode_mover *mover, const struct move *move,
                        struct line_output *output)
{
    const enum reversal reverse = mover->machine->reverse;
    const enum action_kind kind = output->action->kind;
    const bool is_lift = kind == ACTION_PEN_UP || kind == ACTION_PEN_DOWN;
    const bool climbs = move->end_mm.z != move->start_mm.z;
    const bool crosses = !point_equal(move->start_mm.xy, move->end_mm.xy) || !(is_lift || climbs);
    const struct position end = {end_as_printed(mover, move->end_mm.xy),
                                 number_round(move->end_mm.z, mover->decimals)};
    const bool has_xy =
        move_is_arc(move) || (crosses && !point_equal(end.xy, mover->position_mm.xy));
    const bool has_z = (is_lift || climbs) && end.z != mover->position_mm.z;
    if (!has_xy && !has_z) {
        return;
    }
    line_add(output, code_of(move, reverse));
    if (has_xy) {
        const struct point target = point_reverse(reverse, end.xy);
        line_add_number(output, " X", target.x, mover->decimals);
        line_add_number(output, " Y", target.y, mover->decimals);
        mover->position_mm.xy = end.xy;
    }
    if (has_z) {
        line_add_number(output, " Z", end.z, mover->decimals);
        mover->position_mm.z = end.z;
    }
    if (move_is_arc(move)) {
        const struct point offset = point_reverse(
            reverse, point_subtract(move->center_mm, end_as_printed(mover, move->start_mm.xy)));
        line_add_number(output, " I", offset.x, mover->decimals);
        line_add_number(output, " J", offset.y, mover->decimals);
    }
    const double feed =
        greater(number_round(move->feed_mm_s * 60, FEED_DECIMALS), SLOWEST_FEED_MM_MIN);
    if ((move->kind != MOVE_RAPID || mover->rapids_take_feed) && feed != mover->feed_mm_min) {
        line_add_number(output, " F", feed, FEED_DECIMALS);
        mover->feed_mm_min = feed;
    }
    line_end(output);
}

static bool survives_printing(const struct gcode_mover *mover, const struct move *move,
                              const struct move_shape *shape)
{
    struct move printed = *move;
    printed.start_mm.xy = end_as_printed(mover, move->start_mm.xy);
    printed.end_mm.xy = end_as_printed(mover, move->end_mm.xy);
    printed.center_mm =
        point_add(printed.start_mm.xy,
                  as_printed(mover, point_subtract(move->center_mm, printed.start_mm.xy)));
    const struct move_shape seen = move_shape_of(&printed);
    const double end_radius_mm = point_distance(printed.end_mm.xy, printed.center_mm);
    /* An arc with an end beyond the edge could bulge over it. */
    return point_equal(printed.start_mm.xy, as_printed(mover, move->start_mm.xy)) &&
           point_equal(printed.end_mm.xy, as_printed(mover, move->end_mm.xy)) &&
           seen.radius_mm >= SMALLEST_RADIUS_MM && seen.radius_mm <= LARGEST_RADIUS_MM &&
           fabs(seen.radius_mm - end_radius_mm) <= RADIUS_MISMATCH_MM &&
           fabs(seen.sweep_radians) >= SMALLEST_SWEEP_RADIANS &&
           fabs(seen.sweep_radians - shape->sweep_radians) < M_PI_2;
}

void gcode_mover_write(struct gcode_mover *mover, const struct move *move,
                       struct line_output *output)
{
    if (!move_is_arc(move)) {
        write_block(mover, move, output);
        return;
    }
    const struct move_shape shape = move_shape_of(move);
    const bool is_too_long = fabs(shape.sweep_radians) > LARGEST_SWEEP_RADIANS;
    const bool stays_arc =
        mover->machine->arcs && (is_too_long || survives_printing(mover, move, &shape));
    if (stays_arc && !is_too_long) {
        write_block(mover, move, output);
        return;
    }
    const double deviation_mm = lesser(mover->machine->tolerance_mm / 2,
                                       CHORD_DEVIATION_STEPS * coarsest_step_mm(mover->machine));
    const uint32_t parts = stays_arc ? 2 : move_shape_chords(&shape, deviation_mm);
    struct move part = *move;
    part.kind = stays_arc ? move->kind : MOVE_LINE;
    for (uint32_t index = 1; index <= parts; index++) {
        part.end_mm = move_shape_at(&shape, (double)index / parts).position_mm;
        gcode_mover_write(mover, &part, output);
        part.start_mm = part.end_mm;
    }
}
