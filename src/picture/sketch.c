/* Long scribbles that follow edges. The pen tries several arcs from where it is, and draws the one
 * that most lessens the error of the ink laid so far, as the eye blurs it. It lifts when none does.
 * Contours come first, and then the darkest parts. */
#include "base/random.h"
#include "picture/dots.h"
#include "picture/grain.h"
#include "picture/ink.h"
#include "picture/settle.h"
#include "picture/tone.h"

enum {
    BLUR_REACH = 7,
    BLUR_TAPS = 2 * BLUR_REACH + 1,
    TRIES = 12,
    FEWEST_FIRST_STEPS = 4,
    FEWEST_LATER_STEPS = 7,
    MOST_STEPS = 200,
};

#define BLUR 2.85
#define USUAL_LENGTH 45
#define FLAT_PULL 3
#define GRAIN_BLUR 1.5
#define DETAIL 0.35f
/* Above this darkness the lack is overstated, or specks of paper would stay. */
#define NEAR_BLACK 0.9f
#define STIFFNESS 4

/* What is taken off a step's worth: for the lack that its own ink removes, for crossing a clear
 * edge, and for going over ink in a light part. The last is added, to keep the pen down. */
#define OWN_INK 0.055
#define CROSSING_COST 0.07
#define RETRACING_COST 0.05
#define EAGERNESS 0.025
/* Sums of worth: what pays for a lift, for a turn, and the dip that ends the look ahead. */
#define LIFT_COST 0.1
#define TURN_COST 0.02
#define DEEPEST_DIP 0.2

/* How far a move may differ from the grain, in radians, and how much it may bend at a step. */
#define WIDEST_SLANT 0.6
#define SHARPEST_BEND 0.012
#define WIDEST_HOP 0.35 /* of the gap between lines of that darkness */
/* The grain at which an edge is half clear, and how hard a clear one turns the pen. */
#define CLEAR_EDGE 1e-3
#define STEERING 0.25

struct sketcher {
    struct field tone;
    struct field lack; /* darkness less ink, blurred, in cells of one pen */
    struct grain grain;
    struct ink ink;
    struct random random;
    int most_steps;
    double eagerness; /* added to the lack while the pen is down */
    double bar;       /* only a lack above this is worth ink for now */
    struct dots line;
    struct paths *paths;
    bool failed;
};

/* An arc, in steps of one pen. */
struct move {
    struct point start;
    struct point heading;
    double bend; /* at each step, in radians */
    int steps;
    double gain;
};

static struct point rotated(struct point vector, struct point turn)
{
    return (struct point){vector.x * turn.x - vector.y * turn.y,
                          vector.x * turn.y + vector.y * turn.x};
}

/* A turn by about `angle` radians. */
static struct point turn_of(double angle)
{
    const double half = angle / 2;
    return point_scale((struct point){1 - half * half, angle}, 1 / (1 + half * half));
}

static void blur_weights(double center, long first, float *weights)
{
    for (long tap = 0; tap < BLUR_TAPS; tap++) {
        const float offset = (float)((double)(first + tap) + 0.5 - center) / (BLUR_REACH + 0.5f);
        const float bump = 1 - offset * offset;
        weights[tap] = 15.0f / 16 / (BLUR_REACH + 0.5f) * bump * bump;
    }
}

static size_t reflected(long index, size_t count)
{
    const long inner = index < 0              ? -1 - index
                       : index >= (long)count ? 2 * (long)count - 1 - index
                                              : index;
    return (size_t)clamp((double)inner, 0, (double)count - 1);
}

static void note_ink(struct field *lack, struct point at, double area)
{
    const struct point cell = field_cell_mm(lack);
    const struct point center = {at.x / cell.x, at.y / cell.y};
    const long left = (long)center.x - BLUR_REACH;
    const long bottom = (long)center.y - BLUR_REACH;
    float across[BLUR_TAPS];
    float up[BLUR_TAPS];
    size_t columns[BLUR_TAPS];
    blur_weights(center.x, left, across);
    blur_weights(center.y, bottom, up);
    for (long tap = 0; tap < BLUR_TAPS; tap++) {
        columns[tap] = reflected(left + tap, lack->columns);
    }
    for (long row = 0; row < BLUR_TAPS; row++) {
        float *values = field_row(lack, reflected(bottom + row, lack->rows));
        const float weight = up[row] * (float)(area / (cell.x * cell.y));
        for (long tap = 0; tap < BLUR_TAPS; tap++) {
            values[columns[tap]] -= weight * across[tap];
        }
    }
}

static double bare_share(const struct ink *ink, struct point at, struct point heading)
{
    const struct point aside = point_scale(point_perpendicular(heading), 0.33);
    return (3 - ink_is_at(ink, at) - ink_is_at(ink, point_add(at, aside)) -
            ink_is_at(ink, point_subtract(at, aside))) /
           3.0;
}

static float nearest(const struct field *field, struct point at)
{
    const size_t column = (size_t)(long)at.x;
    const size_t row = (size_t)(long)at.y;
    return field_row(field,
                     row < field->rows
                         ? row
                         : field->rows - 1)[column < field->columns ? column : field->columns - 1];
}

/* Takes a step, turning towards a clear edge. Returns how much the step crosses one, up to 1. */
static double advance(const struct sketcher *sketcher, struct point *at, struct point *heading,
                      double bend)
{
    const struct point doubled = {(double)nearest(&sketcher->grain.x, *at),
                                  (double)nearest(&sketcher->grain.y, *at)};
    const struct point own = rotated(*heading, *heading);
    const double length = point_length(doubled);
    const double scale = 1 / (length + CLEAR_EDGE);
    *heading = rotated(*heading, turn_of(bend + STEERING * point_cross(own, doubled) * scale));
    *at = point_add(*at, *heading);
    return (length - point_dot(doubled, own)) * scale / 2;
}

static double worth(const struct sketcher *sketcher, struct point at, struct point heading)
{
    const double tone = (double)nearest(&sketcher->tone, at);
    const double eagerness = lesser(sketcher->eagerness, tone - OWN_INK);
    const double bare = bare_share(&sketcher->ink, at, heading);
    return bare * (field_sample(&sketcher->lack, at) - OWN_INK * bare - sketcher->bar + eagerness) -
           RETRACING_COST * (1 - bare) * (1.05 - tone);
}

/* Finds how far the move is best followed, if it can beat the gain that it has. */
static void weigh(const struct sketcher *sketcher, struct point from, struct move *move)
{
    struct point at = move->start;
    struct point heading = move->heading;
    const struct point hop = point_subtract(at, from);
    if (!tone_is_inside(&sketcher->lack, at)) {
        return;
    }
    double gain = point_length(hop) *
                  lesser(worth(sketcher, point_between(from, at, 0.6), point_normalize(hop)), 0);
    double most = gain;
    for (int step = 1; step <= sketcher->most_steps && gain > most - DEEPEST_DIP; step++) {
        gain -= CROSSING_COST * advance(sketcher, &at, &heading, move->bend);
        if (!tone_is_inside(&sketcher->lack, at)) {
            return;
        }
        gain += worth(sketcher, at, heading);
        most = greater(most, gain);
        if (gain > move->gain &&
            step >= (sketcher->eagerness > 0 ? FEWEST_LATER_STEPS : FEWEST_FIRST_STEPS)) {
            move->gain = gain;
            move->steps = step;
        }
    }
}

/* A move runs roughly along the grain. All but the first of a scribble start a little aside. */
static struct move best_move(struct sketcher *sketcher, struct point at, double widest_hop,
                             double least)
{
    sketcher->eagerness = widest_hop > 0 ? EAGERNESS : 0;
    struct random *random = &sketcher->random;
    struct move best = {.gain = least};
    const struct point grain = grain_at(&sketcher->grain, at, (struct point){1, 0});
    for (int try = 0; try < TRIES; try++) {
        const struct point along = point_scale(grain, try % 2 == 0 ? 1 : -1);
        const double spread = WIDEST_SLANT * (try + 1) / TRIES;
        const double slant = random_between(random, -spread, spread);
        const double hop = random_between(random, 0, slant > 0 ? widest_hop : -widest_hop);
        const double bend = random_between(random, -SHARPEST_BEND, SHARPEST_BEND);
        struct move move = {point_add(at, point_scale(point_perpendicular(along), hop)),
                            rotated(along, turn_of(slant)), bend, 0, least};
        weigh(sketcher, at, &move);
        best = move.gain > best.gain ? move : best;
    }
    return best;
}

static void draw_to(struct sketcher *sketcher, struct point to)
{
    const struct point from = ARRAY_LAST(&sketcher->line);
    note_ink(&sketcher->lack, point_between(from, to, 0.6), ink_line(&sketcher->ink, from, to));
    sketcher->failed = sketcher->failed || !ARRAY_PUSH(&sketcher->line, to);
}

static void make_move(struct sketcher *sketcher, const struct move *move)
{
    struct point at = move->start;
    struct point heading = move->heading;
    if (point_distance(at, ARRAY_LAST(&sketcher->line)) > 0.3) {
        draw_to(sketcher, at);
    }
    for (int step = move->steps - 1; step >= 0; step--) {
        advance(sketcher, &at, &heading, move->bend);
        if (step % 3 == 0) {
            draw_to(sketcher, at);
        }
    }
}

static void scribble(struct sketcher *sketcher, struct point at)
{
    if (field_sample(&sketcher->lack, at) < sketcher->bar + OWN_INK ||
        ink_is_at(&sketcher->ink, at)) {
        return;
    }
    struct move move = best_move(sketcher, at, 0, LIFT_COST);
    sketcher->line.count = 0;
    if (move.steps == 0) {
        return;
    }
    sketcher->failed = sketcher->failed || !ARRAY_PUSH(&sketcher->line, at);
    while (move.steps > 0 && !sketcher->failed) {
        make_move(sketcher, &move);
        at = ARRAY_LAST(&sketcher->line);
        const double gap = 1 / greater(field_sample(&sketcher->tone, at), 0.15);
        move = best_move(sketcher, at, WIDEST_HOP * gap, TURN_COST);
    }
    if (!sketcher->failed) {
        tone_add_smooth(sketcher->paths, sketcher->line.items, sketcher->line.count, 1);
    }
}

/* Starts are tried all over the picture in turn, so that no direction of work shows. */
static void work_over(struct sketcher *sketcher)
{
    const struct point size = sketcher->lack.size_mm;
    const double pitch = 12;
    for (int round = 0; round < 24; round++) {
        for (long row = 0; (double)row * pitch < size.y; row++) {
            for (long column = 0; (double)column * pitch < size.x; column++) {
                const double x = ((double)column + random_between(&sketcher->random, 0, 1)) * pitch;
                const double y = ((double)row + random_between(&sketcher->random, 0, 1)) * pitch;
                if (x <= size.x && y <= size.y) {
                    scribble(sketcher, (struct point){x, y});
                }
            }
        }
    }
}

/* The fine detail that the blur takes is put back in part: it draws the strokes onto thin dark
 * features, and keeps them off thin light ones. */
static bool find_lack(struct field *lack, const struct field *darkness,
                      const struct paths *contours)
{
    struct field soft = {0};
    const bool ok = field_copy(&soft, darkness) && field_blur(&soft, BLUR) &&
                    tone_find_lack(lack, darkness, contours) && field_blur(lack, BLUR);
    for (size_t index = 0; ok && index < field_count(lack); index++) {
        const float value = darkness->values[index];
        lack->values[index] += DETAIL * (value - soft.values[index]) +
                               (value > NEAR_BLACK ? 4 * (value - NEAR_BLACK) : 0);
    }
    field_free(&soft);
    return ok;
}

/* Adds to what is drawn already, with each bar in turn. */
static bool work_down(struct sketcher *sketcher, const double *bars, size_t count)
{
    const bool ok = !sketcher->paths->failed &&
                    find_lack(&sketcher->lack, &sketcher->tone, sketcher->paths) &&
                    ink_create(&sketcher->ink, sketcher->tone.size_mm);
    if (ok) {
        ink_paths(&sketcher->ink, sketcher->paths);
    }
    for (size_t index = 0; ok && index < count; index++) {
        sketcher->bar = bars[index];
        work_over(sketcher);
    }
    field_free(&sketcher->lack);
    ink_free(&sketcher->ink);
    return ok && !sketcher->failed && !sketcher->paths->failed;
}

static bool draw_sketch(const struct field *darkness, const struct style_settings *settings,
                        struct paths *paths)
{
    static const double shading[] = {0.5, 0.3, 0.18, 0.1, 0.05};
    static const double touching_up[] = {0.03, 0, 0};
    const double length = settings->length_mm > 0 ? settings->length_mm : USUAL_LENGTH;
    struct sketcher sketcher = {.random = {settings->seed},
                                .most_steps = (int)clamp(length, 8, MOST_STEPS),
                                .paths = paths};
    bool ok = field_resample(&sketcher.tone, darkness, 1) &&
              grain_find(&sketcher.grain, darkness, GRAIN_BLUR,
                         point_scale(tone_direction(settings->angle_degrees), FLAT_PULL)) &&
              edges_pattern(darkness, settings, paths);
    const size_t contours = paths->strokes.count;
    ok = ok && work_down(&sketcher, shading, COUNT_OF(shading)) &&
         settle_strokes(darkness, contours, STIFFNESS, paths) &&
         work_down(&sketcher, touching_up, COUNT_OF(touching_up));
    field_free(&sketcher.tone);
    grain_free(&sketcher.grain);
    ARRAY_FREE(&sketcher.line);
    return ok;
}

bool sketch_style(const struct style_input *input, struct paths *paths,
                  struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {
        .pattern = draw_sketch, .is_spacing_pen = true, .sharpening = 0.2};
    return tone_draw(&recipe, input, paths, diagnostics);
}
