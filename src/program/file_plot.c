#include "program/file_plot.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "motion/move.h"
#include "toolpath/reach.h"

/* Half the core's range, which leaves room for the control points of arcs. */
#define FURTHEST_STEPS 8e6
#define Z_SLACK_MM 0.005
#define MOST_LAYERS 256

/* Files name no colours. These are those of a usual carousel. */
static const uint32_t pen_colors[] = {0x000000, 0xD32F2F, 0x2E7D32, 0x1E50C8,
                                      0x8E24AA, 0xEF6C00, 0x00838F, 0x6D4C41};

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

static void check_reach(struct file_plot *plot, struct box reach_mm)
{
    const struct point offset_mm = plot->options.offset_mm;
    reach_mm = (struct box){point_add(reach_mm.min, offset_mm), point_add(reach_mm.max, offset_mm)};
    plot->extent.reach_mm = box_union(plot->extent.reach_mm, reach_mm);
    const struct box bed_mm = plot->bed_check == BED_ANYWHERE
                                  ? bed_around(plot->machine, plot->fitted_mm)
                                  : machine_bed(plot->machine);
    char message[FINDING_CAPACITY];
    if (plot->bed_check == BED_UNCHECKED || bed_holds(plot->machine, bed_mm, reach_mm, message)) {
        plot->fitted_mm = box_union(plot->fitted_mm, reach_mm);
    } else if (plot->last_outside_line != plot->line) {
        plot->last_outside_line = plot->line;
        findings_add(plot->findings, FINDING_OUTSIDE, plot->line, "%s", message);
    }
}

/* Where Z zero lies is unknown, so only the distance between two heights can be too much. */
static void check_height(struct file_plot *plot, double z_mm)
{
    const double least_mm = plot->has_height ? lesser(plot->least_z_mm, z_mm) : z_mm;
    const double most_mm = plot->has_height ? greater(plot->most_z_mm, z_mm) : z_mm;
    if (most_mm - least_mm <= plot->travel_z_mm + Z_SLACK_MM) {
        plot->has_height = true;
        plot->least_z_mm = least_mm;
        plot->most_z_mm = most_mm;
    } else if (plot->last_outside_line != plot->line) {
        plot->last_outside_line = plot->line;
        findings_add(plot->findings, FINDING_OUTSIDE, plot->line,
                     "Z goes from %g to %g, which is more than its travel of %g mm", least_mm,
                     most_mm, plot->travel_z_mm);
    }
}

static void note_ink(struct file_extent *extent, const struct action *action)
{
    if (box_is_empty(extent->ink_mm)) {
        extent->first_ink_mm = action->position_mm.xy;
    }
    extent->ink_mm = box_include(extent->ink_mm, action->position_mm.xy);
    if (action->kind == ACTION_DRAW && action->move_count > 0) {
        const struct move_shape shape = move_shape_of(action->moves);
        extent->ink_mm = box_union(extent->ink_mm, reach_of(action->moves, &shape));
        extent->drawn_mm += shape.length_mm;
    }
}

/* Until the file first travels, the machine is at its own origin and not at the file's. */
static void pass(struct file_plot *plot, struct action action)
{
    const struct point offset_mm = plot->options.offset_mm;
    struct move move;
    action.position_mm = plot->position_mm;
    action.layer = plot->layer;
    if (plot->is_placed) {
        action.position_mm.xy = point_add(action.position_mm.xy, offset_mm);
    }
    if (action.move_count > 0) {
        move = action.moves[0];
        plot->position_mm = move.end_mm;
        if (!plot->is_placed && (move_is_arc(&move) || point_length(move.end_mm.xy) > 0)) {
            plot->is_placed = true;
            move.kind = move_is_arc(&move) ? MOVE_LINE : move.kind;
        }
        move.start_mm = action.position_mm;
        if (plot->is_placed) {
            move.end_mm.xy = point_add(move.end_mm.xy, offset_mm);
            move.center_mm =
                move_is_arc(&move) ? point_add(move.center_mm, offset_mm) : move.center_mm;
        }
        action.moves = &move;
    }
    if (action.kind == ACTION_PEN_DOWN || action.kind == ACTION_DRAW) {
        note_ink(&plot->extent, &action);
    }
    plot->failed = plot->failed || !plot->sink.accept(&action, plot->sink.user, plot->diagnostics);
}

static void travel_to_zero(struct file_plot *plot)
{
    const struct move move = {.kind = MOVE_RAPID,
                              .start_mm = plot->position_mm,
                              .end_mm = {plot->options.offset_mm, plot->position_mm.z},
                              .feed_mm_s = plot->machine->move.speed_mm_s};
    const struct action action = {.kind = ACTION_TRAVEL,
                                  .position_mm = plot->position_mm,
                                  .moves = &move,
                                  .move_count = 1,
                                  .layer = plot->layer};
    plot->is_placed = true;
    plot->failed = plot->failed || !plot->sink.accept(&action, plot->sink.user, plot->diagnostics);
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

static void select_layer(struct file_plot *plot, const char *noun, uint32_t pen)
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
        pass(plot, (struct action){.kind = ACTION_LAYER});
    }
}

/* Of the lines before `line`. A tool that is asked for before any work starts no new part. */
static void pass_pauses(struct file_plot *plot, size_t line)
{
    while (plot->notes != NULL && plot->noted_line + 1 < line &&
           plot->noted_line + 1 < plot->notes->lines.count) {
        const struct line_note *note = &plot->notes->lines.items[++plot->noted_line];
        if (note->pauses) {
            pass(plot, (struct action){.kind = ACTION_PAUSE, .pause = note->pause});
        }
        if (note->pauses &&
            (note->pause != PAUSE_PEN_CHANGE || !box_is_empty(plot->extent.ink_mm))) {
            select_layer(plot, "part", ++plot->pause_count + 1);
        }
    }
}

void file_plot_emit(struct file_plot *plot, struct action action)
{
    if (action.kind == ACTION_START) {
        plot->extent = (struct file_extent){.reach_mm = BOX_EMPTY, .ink_mm = BOX_EMPTY};
        plot->is_placed = point_length(plot->options.offset_mm) == 0;
    } else {
        pass_pauses(plot, action.kind == ACTION_END ? SIZE_MAX : plot->line);
    }
    if (action.kind == ACTION_PEN_DOWN && box_is_empty(plot->extent.reach_mm)) {
        check_reach(plot, (struct box){plot->position_mm.xy, plot->position_mm.xy});
    }
    if (action.kind == ACTION_PEN_DOWN && !plot->is_placed) {
        travel_to_zero(plot);
    }
    plot->has_worked |= action.kind == ACTION_TRAVEL || action.kind == ACTION_DRAW ||
                        action.kind == ACTION_PEN_DOWN;
    pass(plot, action);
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
    if (plot->travel_z_mm > 0 && move->end_mm.z != move->start_mm.z) {
        check_height(plot, move->end_mm.z);
    }
    const struct point origin_mm = point_scale(plot->options.offset_mm, -1);
    if (!box_contains(box_widen((struct box){origin_mm, origin_mm}, furthest_mm), reach) ||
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
                            .wait_s = wait_s,
                            .flows = plot->pen_flows};
    struct move move;
    if (lift != NULL) {
        move = *lift;
        action.moves = &move;
        action.move_count = check_move(plot, &move) ? 1 : 0;
    }
    plot->pen_down = down;
    file_plot_emit(plot, action);
}

void file_plot_raise_to(struct file_plot *plot, double level)
{
    plot->pen_down = false;
    file_plot_emit(plot, (struct action){.kind = ACTION_PEN_UP, .level = level});
}

void file_plot_select(struct file_plot *plot, const char *noun, uint32_t pen)
{
    pass_pauses(plot, plot->line);
    select_layer(plot, noun, pen);
}

void file_plot_free(struct file_plot *plot)
{
    for (size_t index = 0; index < plot->layers.count; index++) {
        layer_free(plot->layers.items[index]);
        free(plot->layers.items[index]);
    }
    ARRAY_FREE(&plot->layers);
}
