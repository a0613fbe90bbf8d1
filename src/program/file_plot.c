#include "program/file_plot.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "motion/controller_axes.h"
#include "motion/move.h"
#include "toolpath/reach.h"

/* Half the core's range, which leaves room for the control points of arcs. */
#define FURTHEST_STEPS 8e6
/* Less than this shows as nothing in the message. */
#define TRAVEL_SLACK_MM 0.005
#define MOST_LAYERS 256

/* Files name no colours. These are those of a usual carousel. */
static const uint32_t pen_colors[] = {0x000000, 0xD32F2F, 0x2E7D32, 0x1E50C8,
                                      0x8E24AA, 0xEF6C00, 0x00838F, 0x6D4C41};

void file_plot_emit(struct file_plot *plot, struct action action)
{
    action.position_mm = plot->position_mm;
    action.layer = plot->layer;
    plot->has_worked |= action.kind == ACTION_TRAVEL || action.kind == ACTION_DRAW ||
                        action.kind == ACTION_PEN_DOWN;
    if (action.move_count > 0) {
        plot->position_mm = action.moves[0].end_mm;
    }
    plot->failed = plot->failed || !plot->sink.accept(&action, plot->sink.user, plot->diagnostics);
}

/* Without the start, so that coming back is not blamed for having left. */
static struct box reach_of(const struct move *move, const struct move_shape *shape)
{
    static const struct point compass[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    const struct point from = point_subtract(move->start_mm.xy, move->center_mm);
    const struct point to = point_subtract(move->end_mm.xy, move->center_mm);
    struct box box = {move->end_mm.xy, move->end_mm.xy};
    for (size_t index = 0; shape->radius_mm > 0 && index < COUNT_OF(compass); index++) {
        if (shape->sweep_radians * point_cross(from, compass[index]) > 0 &&
            shape->sweep_radians * point_cross(compass[index], to) > 0) {
            box = box_include(
                box, point_add(move->center_mm, point_scale(compass[index], shape->radius_mm)));
        }
    }
    return box;
}

/* The finding is in the controller's numbers, as a G-code file is. */
static void check_reach(struct file_plot *plot, struct box reach_mm)
{
    const struct point travel = plot->machine->travel_mm;
    const struct point sign = point_reverse(plot->machine->reverse, (struct point){1, 1});
    const struct {
        char axis;
        double value_mm;
        double excess_mm;
    } sides[] = {{'X', reach_mm.min.x, -reach_mm.min.x},
                 {'X', reach_mm.max.x, reach_mm.max.x - travel.x},
                 {'Y', reach_mm.min.y, -reach_mm.min.y},
                 {'Y', reach_mm.max.y, reach_mm.max.y - travel.y}};
    size_t worst = 0;
    for (size_t index = 1; index < COUNT_OF(sides); index++) {
        worst = sides[index].excess_mm > sides[worst].excess_mm ? index : worst;
    }
    /* A move to the very edge may be rounded to the step beyond it. */
    const double slack_mm = greater(TRAVEL_SLACK_MM, 0.5 / plot->machine->steps_per_mm[worst / 2]);
    if (sides[worst].excess_mm > slack_mm && plot->last_outside_line != plot->line) {
        plot->last_outside_line = plot->line;
        findings_add(plot->findings, FINDING_OUTSIDE, plot->line,
                     "%c reaches %.2f mm, which is %.2f mm beyond the range of 0 to %g",
                     sides[worst].axis, sides[worst].value_mm * (worst < 2 ? sign.x : sign.y),
                     sides[worst].excess_mm, worst < 2 ? travel.x * sign.x : travel.y * sign.y);
    }
}

/* False for a move that cannot be stepped, and is left out. */
static bool check_move(struct file_plot *plot, struct move *move)
{
    const double *steps_per_mm = plot->machine->steps_per_mm;
    const double most_per_mm = 2 * greater(steps_per_mm[0], steps_per_mm[1]);
    if (position_distance(move->start_mm, plot->position_mm) > 0) {
        move->start_mm = plot->position_mm;
        move->kind = move->kind == MOVE_RAPID ? MOVE_RAPID : MOVE_LINE;
    }
    const struct move_shape shape = move_shape_of(move);
    const struct box reach = reach_of(move, &shape);
    const double furthest_mm = FURTHEST_STEPS / most_per_mm;
    if (shape.length_mm > fabs(move->end_mm.z - move->start_mm.z)) {
        check_reach(plot, reach);
    }
    if (!box_contains(box_widen((struct box){{0, 0}, {0, 0}}, furthest_mm), reach) ||
        !(fabs(move->end_mm.z) * steps_per_mm[2] < FURTHEST_STEPS)) {
        findings_add(plot->findings, FINDING_OUTSIDE, plot->line,
                     "the move goes too far to be stepped, and is left out");
        return false;
    }
    plot->steps += shape.length_mm * most_per_mm / 2 +
                   fabs(move->end_mm.z - move->start_mm.z) * steps_per_mm[2];
    if (plot->steps > TOTAL_STEP_LIMIT && !plot->failed) {
        plot->failed =
            !FAIL_AT(plot->diagnostics, ((struct place){plot->source->name, plot->line, 0}),
                     "the plot has more than %.0f steps by here", TOTAL_STEP_LIMIT);
    }
    return shape.length_mm > 0;
}

void file_plot_move(struct file_plot *plot, struct move move)
{
    if (check_move(plot, &move)) {
        file_plot_emit(plot, (struct action){.kind = plot->pen_down ? ACTION_DRAW : ACTION_TRAVEL,
                                             .moves = &move,
                                             .move_count = 1});
    }
}

void file_plot_set_pen(struct file_plot *plot, bool down, const struct move *lift, double wait_s)
{
    const struct pen_lift *pen = &plot->machine->pen;
    struct action action = {.kind = down ? ACTION_PEN_DOWN : ACTION_PEN_UP,
                            .level = down ? pen->down : pen->up,
                            .wait_s = wait_s};
    struct move move;
    if (lift != NULL) {
        move = *lift;
        action.moves = &move;
        action.move_count = check_move(plot, &move) ? 1 : 0;
    }
    plot->pen_down = down;
    file_plot_emit(plot, action);
}

static struct layer *add_layer(struct file_plot *plot, const char *name, uint32_t pen)
{
    struct layer *layer = calloc(1, sizeof *layer);
    char *copy = strdup(name);
    if (layer == NULL || copy == NULL || !ARRAY_PUSH(&plot->layers, layer)) {
        free(layer);
        free(copy);
        plot->failed = !FAIL_MEMORY(plot->diagnostics);
        return NULL;
    }
    layer->name = copy;
    layer->settings = LAYER_DEFAULTS;
    layer->settings.pen = pen;
    layer->settings.color = pen_colors[(pen - 1) % COUNT_OF(pen_colors)];
    return layer;
}

void file_plot_select(struct file_plot *plot, const char *noun, uint32_t pen)
{
    char name[32] = "";
    const struct layer *layer = NULL;
    if (noun != NULL) {
        (void)snprintf(name, sizeof name, "%s %" PRIu32, noun, pen);
    }
    for (size_t index = 0; index < plot->layers.count; index++) {
        const struct layer *known = plot->layers.items[index];
        layer = known->settings.pen == pen && strcmp(known->name, name) == 0 ? known : layer;
    }
    if (layer == NULL && plot->layers.count < MOST_LAYERS) {
        layer = add_layer(plot, name, pen);
    }
    if (layer != NULL && layer != plot->layer) {
        plot->layer = layer;
        file_plot_emit(plot, (struct action){.kind = ACTION_LAYER});
    }
}

void file_plot_free(struct file_plot *plot)
{
    for (size_t index = 0; index < plot->layers.count; index++) {
        layer_free(plot->layers.items[index]);
        free(plot->layers.items[index]);
    }
    ARRAY_FREE(&plot->layers);
}
