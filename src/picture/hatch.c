/* Layers of straight lines. Each set of lines is drawn where the picture is darker than the ink of
 * the sets before it, as measured on a swatch. */
#include "base/random.h"
#include "picture/ink.h"
#include "picture/tone.h"

#define USUAL_SPACING (3 * SOLID_SPACING)
#define STEP 0.5
/* What a lift costs, in darkness times length. It keeps lines from breaking into crumbs. */
#define LIFT_COST 0.2
/* Lines of a set end at slightly different tones, so that a gradient shows no bands. */
#define FEATHERING 0.25
/* Lines that are to leave no paper between them lie no further apart. */
#define SOLID_SPACING 0.95

/* An accent is this much darker than what lies this far to its sides. */
#define ACCENT_DEPTH 0.09
#define ACCENT_REACH 1.6
#define ACCENT_LIFT_COST 0.22

enum {
    MOST_FILLERS = 7,
    MOST_SETS = 2 * HATCH_DIRECTIONS + MOST_FILLERS,
};

struct line_set {
    struct point along;
    double pitch;
    double offset;
    double darkness_before;
    double darkness_after;
};

struct hatcher {
    const struct field *darkness;
    struct line_set sets[MOST_SETS];
    size_t set_count;
    size_t direction_count;
    struct random random;
    struct paths *paths;
};

static void add_set(struct hatcher *hatcher, double angle_degrees, double pitch, double offset)
{
    hatcher->sets[hatcher->set_count++] =
        (struct line_set){tone_direction(angle_degrees), pitch, offset, 0, 0};
}

/* Each direction comes in two halves, every other line first. Then the gaps of the first direction
 * are filled, unless the spacing is too wide for that. */
static void choose_sets(struct hatcher *hatcher, const struct style_settings *settings)
{
    static const double turns[HATCH_DIRECTIONS] = {0, -90, -45, 45};
    const double spacing =
        settings->spacing_mm > 0 ? greater(settings->spacing_mm, 1) : USUAL_SPACING;
    const double angle = settings->angle_degrees;
    const size_t directions = settings->levels > 0 ? settings->levels : HATCH_DIRECTIONS;
    for (size_t index = 0; index < directions && index < HATCH_DIRECTIONS; index++) {
        /* The diagonals of the first mesh keep in step with it, or they would make a plaid. */
        const double gap = index < 2 ? spacing : spacing * M_SQRT2;
        add_set(hatcher, angle + turns[index], 2 * gap, 0);
        add_set(hatcher, angle + turns[index], 2 * gap, gap);
    }
    hatcher->direction_count = hatcher->set_count / 2;
    const int parts = (int)lesser(ceil(spacing / SOLID_SPACING - 1e-9), MOST_FILLERS + 1);
    for (int part = 1; part < parts; part++) {
        add_set(hatcher, angle, spacing, spacing * part / parts);
    }
}

static struct point line_origin(const struct line_set *set, long line)
{
    return point_scale(point_perpendicular(set->along), (double)line * set->pitch + set->offset);
}

static long line_reach(const struct line_set *set, struct point size)
{
    return (long)(point_length(size) / set->pitch) + 2;
}

static bool measure_sets(struct hatcher *hatcher)
{
    const double side = clamp(16 * hatcher->sets[0].pitch, 96, 400);
    const struct field swatch = {.size_mm = {side, side}};
    struct ink ink;
    if (!ink_create(&ink, swatch.size_mm)) {
        return false;
    }
    double darkness = 0;
    for (size_t index = 0; index < hatcher->set_count; index++) {
        struct line_set *set = &hatcher->sets[index];
        const long reach = line_reach(set, swatch.size_mm);
        set->darkness_before = darkness;
        for (long line = -reach; line <= reach; line++) {
            const struct point origin = line_origin(set, line);
            double from;
            double to;
            if (tone_clip_line(&swatch, origin, set->along, &from, &to)) {
                darkness += ink_line(&ink, point_add(origin, point_scale(set->along, from)),
                                     point_add(origin, point_scale(set->along, to))) /
                            (side * side);
            }
        }
        set->darkness_after = darkness;
    }
    ink_free(&ink);
    /* Where black cannot be reached, the tones are spread over what can. */
    for (size_t index = 0; index < hatcher->set_count; index++) {
        hatcher->sets[index].darkness_before /= darkness;
        hatcher->sets[index].darkness_after /= darkness;
    }
    return true;
}

/* The pen's round ends reach beyond the stroke. */
static void add_dash(struct hatcher *hatcher, struct point from, struct point to)
{
    const double inset = lesser(0.35 / greater(point_distance(from, to), 1e-9), 0.4);
    paths_move_to(hatcher->paths,
                  tone_keep_inside(hatcher->darkness, point_between(from, to, inset)));
    paths_line_to(hatcher->paths,
                  tone_keep_inside(hatcher->darkness, point_between(to, from, inset)));
}

/* Chooses the dashes with the greatest sum of darkness above the threshold, less their lifts: the
 * pen changes its state at an extreme of the running sum, once the sum has left it by a lift. */
static void draw_line(struct hatcher *hatcher, struct point from, struct point to, double threshold,
                      double lift_cost)
{
    const double steps = ceil(point_distance(from, to) / STEP);
    bool is_down = false;
    double lead = 0; /* of the other state, since `turn` */
    struct point start = from;
    struct point turn = from;
    for (long step = 0; step < (long)steps; step++) {
        const struct point at = point_between(from, to, ((double)step + 0.5) / steps);
        const double gain = (field_sample(hatcher->darkness, at) - threshold) * STEP;
        const struct point next = point_between(from, to, (double)(step + 1) / steps);
        lead += is_down ? -gain : gain;
        if (lead > lift_cost) {
            if (is_down) {
                add_dash(hatcher, start, turn);
            }
            start = turn;
            is_down = !is_down;
            lead = 0;
        }
        if (lead <= 0) {
            lead = 0;
            turn = next;
        }
    }
    if (is_down) {
        add_dash(hatcher, start, turn);
    }
}

static void draw_set(struct hatcher *hatcher, const struct line_set *set, double lift_cost)
{
    const long reach = line_reach(set, hatcher->darkness->size_mm);
    double phase = random_between(&hatcher->random, 0, 1);
    for (long line = -reach; line <= reach; line++) {
        const struct point origin = line_origin(set, line);
        double from;
        double to;
        phase += 0.6180339887 - floor(phase + 0.6180339887);
        if (tone_clip_line(hatcher->darkness, origin, set->along, &from, &to)) {
            const double share = 0.5 + FEATHERING * (2 * phase - 1);
            const double threshold =
                set->darkness_before + share * (set->darkness_after - set->darkness_before);
            draw_line(hatcher, point_add(origin, point_scale(set->along, from)),
                      point_add(origin, point_scale(set->along, to)), threshold,
                      lift_cost * lesser(1, 5 * lesser(threshold, 1.1 - threshold)));
        }
    }
}

/* Thin, dark features fall between the lines, so they get dashes of their own, in whichever of the
 * directions runs along them. */
static bool draw_accents(struct hatcher hatcher)
{
    const struct field *darkness = hatcher.darkness;
    struct field soft;
    struct field ridges = {0};
    const bool ok =
        field_copy(&soft, darkness) && field_blur(&soft, 0.5) && field_copy(&ridges, darkness);
    hatcher.darkness = &ridges;
    for (size_t index = 0; ok && index < 2 * hatcher.direction_count; index += 2) {
        const struct line_set set = {hatcher.sets[index].along, 1, 0, ACCENT_DEPTH, ACCENT_DEPTH};
        const struct point aside = point_scale(point_perpendicular(set.along), ACCENT_REACH);
        const struct point ahead = point_scale(set.along, ACCENT_REACH);
        for (size_t cell = 0; cell < field_count(&ridges); cell++) {
            const struct point at = field_center(&ridges, cell);
            const double across = (field_sample(&soft, point_add(at, aside)) +
                                   field_sample(&soft, point_subtract(at, aside))) /
                                  2;
            const double along = lesser(field_sample(&soft, point_add(at, ahead)),
                                        field_sample(&soft, point_subtract(at, ahead)));
            ridges.values[cell] =
                (float)((lesser(along, (double)soft.values[cell]) + (double)soft.values[cell]) / 2 -
                        across);
        }
        draw_set(&hatcher, &set, ACCENT_LIFT_COST);
    }
    field_free(&soft);
    field_free(&ridges);
    return ok;
}

/* The darkness that the lines must add to the accents. */
static bool find_rest(struct field *rest, const struct field *darkness, const struct paths *accents)
{
    bool ok = tone_find_lack(rest, darkness, accents);
    for (size_t index = 0; ok && index < field_count(rest); index++) {
        rest->values[index] = darkness->values[index] - rest->values[index];
    }
    ok = ok && field_blur(rest, 1.5);
    for (size_t index = 0; ok && index < field_count(rest); index++) {
        rest->values[index] = 1 - (1 - darkness->values[index]) / (1.001f - rest->values[index]);
    }
    return ok;
}

static bool draw_hatch(const struct field *darkness, const struct style_settings *settings,
                       struct paths *paths)
{
    struct hatcher hatcher = {.darkness = darkness, .random = {settings->seed}, .paths = paths};
    choose_sets(&hatcher, settings);
    struct field rest = {0};
    const bool ok =
        measure_sets(&hatcher) && draw_accents(hatcher) && find_rest(&rest, darkness, paths);
    hatcher.darkness = &rest;
    for (size_t index = 0; ok && index < hatcher.set_count; index++) {
        draw_set(&hatcher, &hatcher.sets[index], LIFT_COST);
    }
    field_free(&rest);
    return ok;
}

bool hatch_style(const struct style_input *input, struct paths *paths,
                 struct diagnostics *diagnostics)
{
    static const struct tone_recipe recipe = {
        .pattern = draw_hatch, .sharpening = 0.6, .trials = 1, .correction_blur = 5};
    return tone_draw(&recipe, input, paths, diagnostics);
}
