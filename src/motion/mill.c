#include "motion/mill.h"

#include "motion/fitter.h"
#include "motion/move.h"
#include "motion/slope_fitter.h"

/* Rapid moves stop this far above the stock, whose thickness varies, and above a floor that the
 * tool has cut itself. */
#define ABOVE_STOCK_MM 1.0
#define ABOVE_FLOOR_MM 0.5

struct mill {
    const struct machine *machine;
    const struct layer *layer;
    struct action_sink sink;
    struct diagnostics *diagnostics;
    struct fitter fitter;
    struct position position_mm;
    bool is_returning;
};

static bool emit(struct mill *mill, struct action action)
{
    action.position_mm = mill->position_mm;
    action.layer = mill->layer;
    if (action.move_count > 0) {
        mill->position_mm = action.moves[action.move_count - 1].end_mm;
    }
    return mill->sink.accept(&action, mill->sink.user, mill->diagnostics);
}

static struct position on_step(const struct mill *mill, struct point xy_mm, double z_mm)
{
    const struct motor_frame *frame = &mill->fitter.frame;
    return motor_frame_position(frame, motor_frame_round(frame, (struct position){xy_mm, z_mm}));
}

/* The feed, slowed so that Z goes down no faster than a plunge and up no faster than it can. */
static double feed_of(const struct mill *mill, const struct move *move)
{
    const struct cut_settings *cut = &mill->layer->settings.cut;
    const double rise_mm = move->end_mm.z - move->start_mm.z;
    const double z_speed_mm_s =
        rise_mm < 0 && !mill->is_returning ? cut->plunge_mm_s : mill->machine->pen.z.speed_mm_s;
    const double feed_mm_s = mill->is_returning
                                 ? greater(cut->feed_mm_s, mill->machine->move.speed_mm_s)
                                 : cut->feed_mm_s;
    if (point_equal(move->start_mm.xy, move->end_mm.xy)) {
        return z_speed_mm_s;
    }
    return rise_mm == 0 ? feed_mm_s
                        : lesser(feed_mm_s, z_speed_mm_s * move_length(move) / fabs(rise_mm));
}

static bool go_to_height(struct mill *mill, enum action_kind kind, double z_mm)
{
    struct move move = {
        .kind = kind == ACTION_PEN_UP || kind == ACTION_TRAVEL ? MOVE_RAPID : MOVE_LINE,
        .start_mm = mill->position_mm,
        .end_mm = {mill->position_mm.xy, on_step(mill, (struct point){0, 0}, z_mm).z}};
    move.feed_mm_s =
        move.kind == MOVE_RAPID ? mill->machine->pen.z.speed_mm_s : feed_of(mill, &move);
    const bool is_lift = kind == ACTION_PEN_UP || kind == ACTION_PEN_DOWN;
    return (move.end_mm.z == move.start_mm.z && !is_lift) ||
           emit(mill,
                (struct action){.kind = kind, .moves = &move, .move_count = 1, .level = z_mm});
}

/* Between pecks at one place, the tool only has to clear its chips. */
static bool enter(struct mill *mill, struct point start_mm, const struct cut_stroke *stroke,
                  bool is_first)
{
    const double safe_z_mm = mill->machine->pen.up;
    const double approach_z_mm = lesser(
        stroke->clear_z_mm < 0 ? stroke->clear_z_mm + ABOVE_FLOOR_MM : ABOVE_STOCK_MM, safe_z_mm);
    const struct point target_mm = on_step(mill, start_mm, 0).xy;
    const bool stays = !is_first && point_equal(target_mm, mill->position_mm.xy);
    if (!is_first &&
        !go_to_height(mill, ACTION_PEN_UP, stays ? lesser(ABOVE_STOCK_MM, safe_z_mm) : safe_z_mm)) {
        return false;
    }
    const struct move travel = {.kind = MOVE_RAPID,
                                .start_mm = mill->position_mm,
                                .end_mm = {target_mm, mill->position_mm.z},
                                .feed_mm_s = mill->machine->move.speed_mm_s};
    return (stays ||
            emit(mill,
                 (struct action){.kind = ACTION_TRAVEL, .moves = &travel, .move_count = 1})) &&
           go_to_height(mill, ACTION_TRAVEL, approach_z_mm) &&
           go_to_height(mill, ACTION_PEN_DOWN, stroke->from_z_mm);
}

/* An error in a V tool's height also moves the edge of its groove sideways. */
static bool follow_heights(struct mill *mill, struct sloping_path rest)
{
    const struct cut_settings *cut = &mill->layer->settings.cut;
    const double spread = cut->tip == TIP_V ? cut_flank_spread(cut) : 0;
    const struct moves *moves = &mill->fitter.moves;
    while (rest.path.count > 1) {
        if (!slope_fit_part(&mill->fitter, &rest, 1 / sqrt(1 + spread * spread))) {
            return FAIL_MEMORY(mill->diagnostics);
        }
        for (size_t index = 0; index < moves->count; index++) {
            moves->items[index].feed_mm_s = feed_of(mill, &moves->items[index]);
        }
        const struct action action = {
            .kind = ACTION_DRAW, .moves = moves->items, .move_count = moves->count};
        if (moves->count > 0 && !emit(mill, action)) {
            return false;
        }
    }
    return true;
}

static bool follow(struct mill *mill, struct path path, const struct cut_stroke *stroke)
{
    if (stroke->heights > 0) {
        return follow_heights(
            mill, (struct sloping_path){path, mill->layer->heights_mm.items + stroke->heights - 1});
    }
    if (!fitter_fit(&mill->fitter, path, NULL, mill->diagnostics)) {
        return false;
    }
    const struct moves *moves = &mill->fitter.moves;
    const double rise_mm = stroke->to_z_mm - stroke->from_z_mm;
    double total_mm = 0;
    for (size_t index = 0; index < moves->count && rise_mm != 0; index++) {
        total_mm += move_length(&moves->items[index]);
    }
    double done_mm = 0;
    double z_mm = mill->position_mm.z;
    for (size_t index = 0; index < moves->count; index++) {
        struct move *move = &moves->items[index];
        const double start_z_mm = z_mm;
        if (total_mm > 0) {
            done_mm += move_length(move);
            z_mm =
                on_step(mill, move->end_mm.xy, stroke->from_z_mm + rise_mm * (done_mm / total_mm))
                    .z;
        }
        move->start_mm.z = start_z_mm;
        move->end_mm.z = z_mm;
        move->feed_mm_s = feed_of(mill, move);
    }
    if (moves->count == 0) {
        return go_to_height(mill, ACTION_DRAW, stroke->to_z_mm);
    }
    return emit(mill, (struct action){
                          .kind = ACTION_DRAW, .moves = moves->items, .move_count = moves->count});
}

/* The S word. */
static double spindle_level(const struct machine *machine, const struct layer *layer)
{
    const struct spindle_settings *spindle = &machine->spindle;
    const double rpm = layer->settings.cut.spindle_rpm;
    return spindle->max_rpm > 0 && spindle->max_s > 0 ? rpm / spindle->max_rpm * spindle->max_s
                                                      : rpm;
}

static bool keeps_turning(const struct layer *layer, const struct layer *next)
{
    const struct cut_settings *cut = &layer->settings.cut;
    const struct cut_settings *next_cut = &next->settings.cut;
    return cut_is_milling(cut) && cut_is_milling(next_cut) && cuts_share_tool(cut, next_cut) &&
           layer->settings.pen == next->settings.pen && cut->spindle_rpm == next_cut->spindle_rpm;
}

bool mill_layer(const struct plan *plan, const struct layer *layer, struct position *position_mm,
                struct action_sink sink, struct diagnostics *diagnostics)
{
    struct mill mill = {
        &plan->machine, layer, sink, diagnostics, fitter_for(&plan->machine, plan->tolerance_mm),
        *position_mm,   false};
    const double level = spindle_level(&plan->machine, layer);
    const bool starts =
        level > 0 && (layer == plan->drawing.layers.items || !keeps_turning(layer - 1, layer));
    const bool stops = level > 0 && (layer == &ARRAY_LAST(&plan->drawing.layers) ||
                                     !keeps_turning(layer, layer + 1));
    bool done = !starts || emit(&mill, (struct action){.kind = ACTION_SPINDLE,
                                                       .level = level,
                                                       .wait_s = layer->settings.cut.spin_up_s});
    for (size_t index = 0; done && index < layer->paths.strokes.count; index++) {
        const struct path path = paths_get(&layer->paths, index);
        const struct cut_stroke *stroke = &layer->cuts.items[index];
        mill.is_returning = stroke->is_return;
        done = (stroke->is_entry ? enter(&mill, path_start(path), stroke, index == 0)
                                 : go_to_height(&mill, ACTION_DRAW, stroke->from_z_mm)) &&
               follow(&mill, path, stroke);
    }
    done = done && go_to_height(&mill, ACTION_PEN_UP, plan->machine.pen.up) &&
           (!stops || emit(&mill, (struct action){.kind = ACTION_SPINDLE}));
    *position_mm = mill.position_mm;
    fitter_free(&mill.fitter);
    return done;
}
