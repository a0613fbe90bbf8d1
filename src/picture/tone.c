#include "picture/tone.h"

#include "picture/ink.h"

#define DETAIL_BLUR 1.6
/* Darkness this near to 0 is bare paper, and this near to 1 solid ink. */
#define TOE 0.025
/* Styles look this far beyond the picture, which counts for one that is long and thin. */
#define RIM 30
#define SWATCHES 12
#define CORRECTION_GAIN 0.8f

/* The darkness that each of the drives 0, 1 / SWATCHES, ... 1 gives. It never falls. */
struct response {
    double darkness[SWATCHES + 1];
};

struct point tone_direction(double angle_degrees)
{
    const double quarters = floor(angle_degrees / 90 + 0.5);
    const double rest = radians(angle_degrees - 90 * quarters);
    struct point direction = {1, 1};
    for (int term = 14; term > 0; term -= 2) {
        direction.x = 1 - direction.x * rest * rest / (term * (term - 1));
        direction.y = 1 - direction.y * rest * rest / (term * (term + 1));
    }
    direction.y *= rest;
    for (int turn = (int)(quarters - 4 * floor(quarters / 4)); turn > 0; turn--) {
        direction = point_perpendicular(direction);
    }
    return direction;
}

static void clip_axis(double origin, double along, double size, double *from, double *to)
{
    if (along != 0) {
        *from = greater(*from, lesser(-origin / along, (size - origin) / along));
        *to = lesser(*to, greater(-origin / along, (size - origin) / along));
    } else if (origin < 0 || origin > size) {
        *to = -HUGE_VAL;
    }
}

bool tone_clip_line(const struct field *field, struct point origin, struct point along,
                    double *from, double *to)
{
    *from = -HUGE_VAL;
    *to = HUGE_VAL;
    clip_axis(origin.x, along.x, field->size_mm.x, from, to);
    clip_axis(origin.y, along.y, field->size_mm.y, from, to);
    return *from < *to;
}

void tone_add_smooth(struct paths *paths, const struct point *points, size_t count, size_t stride)
{
    const size_t last = count - 1;
    const size_t spans = (last + stride - 1) / stride;
    paths_move_to(paths, points[0]);
    for (size_t span = 1; span < spans; span++) {
        const struct point control = points[span * last / spans];
        const struct point next = points[(span + 1) * last / spans];
        paths_quadratic_to(paths, control,
                           span + 1 < spans ? point_between(control, next, 0.5) : next);
    }
    if (spans == 1) {
        paths_line_to(paths, points[last]);
    }
}

/* The share of each cell of `coverage` that the strokes cover. */
static bool measure(const struct paths *paths, struct field *coverage)
{
    struct ink ink;
    if (paths->failed || !ink_create(&ink, coverage->size_mm)) {
        return false;
    }
    ink_paths(&ink, paths);
    ink_measure(&ink, coverage);
    ink_free(&ink);
    return true;
}

/* The edges count for little, since a pattern may differ there. */
static double mean_of_middle(const struct field *field)
{
    double sum = 0;
    double weights = 0;
    for (size_t row = 0; row < field->rows; row++) {
        for (size_t column = 0; column < field->columns; column++) {
            const double bump = (double)(row * (field->rows - 1 - row)) *
                                (double)(column * (field->columns - 1 - column));
            sum += bump * bump * (double)field_row(field, row)[column];
            weights += bump * bump;
        }
    }
    return sum / weights;
}

static bool measure_swatch(tone_pattern *swatch, const struct style_settings *settings,
                           double drive, double *darkness)
{
    const double side = ceil(clamp(greater(12 / drive, 6 * settings->spacing_mm), 32, 300));
    const size_t cells = (size_t)(side / TONE_CELL);
    struct field patch;
    struct paths paths = {0};
    bool ok = field_create(&patch, cells, cells, (struct point){side, side});
    for (size_t index = 0; index < field_count(&patch); index++) {
        patch.values[index] = (float)drive;
    }
    ok = ok && swatch(&patch, settings, &paths) && measure(&paths, &patch);
    *darkness = ok ? mean_of_middle(&patch) : 0;
    paths_free(&paths);
    field_free(&patch);
    return ok;
}

static bool calibrate(const struct tone_recipe *recipe, const struct style_settings *settings,
                      struct response *response)
{
    response->darkness[0] = 0;
    for (int index = 1; index <= SWATCHES; index++) {
        double darkness = (double)index / SWATCHES;
        if (recipe->swatch != NULL &&
            !measure_swatch(recipe->swatch, settings, darkness, &darkness)) {
            return false;
        }
        response->darkness[index] = greater(darkness, response->darkness[index - 1]);
    }
    return true;
}

static double drive_for(const struct response *response, double darkness)
{
    if (darkness <= 0) {
        return 0;
    }
    for (int index = 1; index <= SWATCHES; index++) {
        const double below = response->darkness[index - 1];
        if (darkness < response->darkness[index]) {
            return (index - 1 + (darkness - below) / (response->darkness[index] - below)) /
                   SWATCHES;
        }
    }
    return 1;
}

static double with_toes(double darkness)
{
    return darkness < 0.5 ? clamp(2 * (darkness - TOE), 0, greater(darkness, 0))
                          : clamp(2 * (darkness + TOE) - 1, darkness, 1);
}

/* Strokes blur whatever is finer than their spacing, so that is made stronger first. */
static bool sharpen(struct field *aim, const struct field *darkness, double amount)
{
    if (!field_copy(aim, darkness) || !field_blur(aim, DETAIL_BLUR)) {
        return false;
    }
    for (size_t index = 0; index < field_count(aim); index++) {
        const double value = (double)darkness->values[index];
        aim->values[index] = (float)(value + amount * (value - (double)aim->values[index]));
    }
    return true;
}

bool tone_find_lack(struct field *lack, const struct field *darkness, const struct paths *paths)
{
    const bool ok = field_copy(lack, darkness) && measure(paths, lack);
    for (size_t index = 0; ok && index < field_count(lack); index++) {
        lack->values[index] = darkness->values[index] - lack->values[index];
    }
    return ok;
}

/* Bare paper and solid ink stay what they are. */
static bool correct(struct field *aim, const struct field *darkness, const struct paths *paths,
                    double blur)
{
    struct field error;
    const bool ok = tone_find_lack(&error, darkness, paths) && field_blur(&error, blur);
    for (size_t index = 0; ok && index < field_count(aim); index++) {
        const double value = (double)darkness->values[index];
        const double room = error.values[index] > 0 ? value : 1 - value;
        aim->values[index] += CORRECTION_GAIN * error.values[index] * (float)lesser(10 * room, 1);
    }
    field_free(&error);
    return ok;
}

static bool draw_once(const struct tone_recipe *recipe, const struct response *response,
                      const struct field *aim, const struct style_settings *settings,
                      struct paths *paths)
{
    struct field drive;
    bool ok = field_copy(&drive, aim);
    for (size_t index = 0; index < field_count(&drive); index++) {
        drive.values[index] = (float)drive_for(response, with_toes((double)aim->values[index]));
    }
    paths_truncate(paths, 0);
    ok = ok && recipe->pattern(&drive, settings, paths) && !paths->failed;
    field_free(&drive);
    return ok && (recipe->finish == NULL || (recipe->finish(aim, paths) && !paths->failed));
}

static bool draw_corrected(const struct tone_recipe *recipe, const struct field *darkness,
                           const struct style_settings *settings, struct paths *paths)
{
    struct response response;
    struct field aim = {0};
    bool ok = calibrate(recipe, settings, &response) &&
              sharpen(&aim, darkness, recipe->sharpening) &&
              draw_once(recipe, &response, &aim, settings, paths);
    for (int trial = 0; ok && trial < recipe->trials; trial++) {
        ok = correct(&aim, darkness, paths, recipe->correction_blur) &&
             draw_once(recipe, &response, &aim, settings, paths);
    }
    field_free(&aim);
    return ok;
}

bool tone_draw(const struct tone_recipe *recipe, const struct style_input *input,
               struct paths *paths, struct diagnostics *diagnostics)
{
    struct style_settings settings = input->settings;
    const double pen_mm =
        recipe->is_spacing_pen ? greater(input->pen_mm, settings.spacing_mm) : input->pen_mm;
    settings.spacing_mm = recipe->is_spacing_pen ? 0 : settings.spacing_mm / pen_mm;
    settings.length_mm /= pen_mm;
    struct field given = *input->darkness;
    given.size_mm = point_scale(given.size_mm, 1 / pen_mm);
    if (!((given.size_mm.x + RIM) * (given.size_mm.y + RIM) <= TONE_AREA_LIMIT)) {
        return FAIL(diagnostics,
                    "a picture of %g by %g mm is too large for a pen of %g mm: the limit is %.0f "
                    "squares as wide as the pen; use a wider pen or a smaller picture",
                    input->darkness->size_mm.x, input->darkness->size_mm.y, pen_mm,
                    TONE_AREA_LIMIT);
    }
    struct field darkness;
    struct paths drawn = {0};
    const bool ok = field_resample(&darkness, &given, TONE_CELL) &&
                    draw_corrected(recipe, &darkness, &settings, &drawn);
    const size_t first_stroke = paths->strokes.count;
    for (size_t index = 0; ok && index < drawn.strokes.count; index++) {
        paths_add_path(paths, paths_get(&drawn, index), false);
    }
    const struct transform to_mm = transform_scaling(pen_mm, pen_mm);
    paths_transform(paths, first_stroke, &to_mm);
    paths_free(&drawn);
    field_free(&darkness);
    return ok || FAIL_MEMORY(diagnostics);
}
