#include "picture/tone_picture.h"

#include "picture/darkness.h"
#include "picture/separation.h"
#include "picture/tone.h"

/* A coarse picture is paler, so its ink goes rather to the dark parts, by up to this much. */
#define MOST_LIGHTENING 0.75
#define DETAIL_BLUR 3.0 /* pens */
#define DETAIL_GAIN 1.2

enum tone_key {
    USES_ANGLE = 1,
    USES_LENGTH = 2,
    USES_LEVELS = 4,
};

struct tone_traits {
    unsigned keys;
    bool has_contours;
    /* Its strokes lie freely, so that it can be made paler and still show detail. Lines on a grid
     * would only drop out. */
    bool is_free;
    /* The angle that it has unless told, and how much further each lighter pen turns it, so that
     * the pens' lines do not lie on each other. */
    double angle_degrees;
    double turn_degrees;
};

static const struct tone_traits traits[STYLE_UNSAID] = {
    [STYLE_STIPPLE] = {0, false, true, 0, 0},
    [STYLE_TOUR] = {0, false, true, 0, 0},
    [STYLE_HATCH] = {USES_ANGLE | USES_LEVELS, false, false, 45, 28},
    [STYLE_SQUIGGLE] = {USES_ANGLE, false, false, 0, 49},
    [STYLE_SPIRAL] = {USES_ANGLE, false, false, 0, 137.5},
    [STYLE_SKETCH] = {USES_ANGLE | USES_LENGTH, true, true, 55, 49},
    [STYLE_FLOW] = {USES_ANGLE | USES_LENGTH, false, true, 30, 49},
};

/* Detail is kept stronger than the tone round it. */
static bool lighten(struct field *darkness, double coarseness, double paling, double pen_mm)
{
    if (coarseness == 1) {
        return true;
    }
    const double share = MOST_LIGHTENING * (1 - 1 / (coarseness * coarseness));
    struct field soft;
    const bool ok = field_copy(&soft, darkness) && field_blur(&soft, DETAIL_BLUR * pen_mm);
    for (size_t index = 0; ok && index < field_count(darkness); index++) {
        const double value = (double)darkness->values[index];
        const double detail = (value - (double)soft.values[index]) * (paling - 1) * DETAIL_GAIN;
        darkness->values[index] =
            (float)clamp((value * (1 - share * (1 - value)) + detail) / paling, 0, 1);
    }
    field_free(&soft);
    return ok;
}

/* Contours carry much for their time, so they are coarsened less. */
static bool draw_contours(const struct picture *picture, struct point size_mm, double pen_mm,
                          struct paths *paths, struct diagnostics *diagnostics)
{
    struct field darkness = {0};
    const struct style_input input = {.darkness = &darkness,
                                      .pen_mm = pen_mm * sqrt(picture->coarseness)};
    const bool is_drawn =
        (picture_darkness(picture, CHANNEL_GREY, size_mm, TONE_CELL * input.pen_mm, &darkness) ||
         FAIL_MEMORY(diagnostics)) &&
        edges_style(&input, paths, diagnostics);
    field_free(&darkness);
    return is_drawn;
}

/* A coarser picture is drawn as if for a wider pen. All its tones stay apart, and all are paler. */
static bool draw_tones(const struct picture *picture, style_function *style, struct point size_mm,
                       double pen_mm, struct paths *paths, struct diagnostics *diagnostics)
{
    const struct tone_traits *own = &traits[picture->style];
    const uint32_t rank = pen_colors_rank(&picture->colors, picture->color);
    struct field darkness = {0};
    const double widening = own->is_free ? sqrt(picture->coarseness) : picture->coarseness;
    struct style_input input = {&darkness, pen_mm * widening, picture->settings};
    struct style_settings *settings = &input.settings;
    settings->spacing_mm *= widening;
    settings->seed += rank * UINT32_C(0x9E3779B9);
    settings->angle_degrees = (settings->has_angle ? settings->angle_degrees : own->angle_degrees) +
                              rank * own->turn_degrees;
    const double finest_mm = TONE_CELL * input.pen_mm;
    if (!(picture->colors.count > 0
              ? picture_separate(picture, size_mm, finest_mm, &darkness)
              : picture_darkness(picture, CHANNEL_GREY, size_mm, finest_mm, &darkness))) {
        return FAIL_MEMORY(diagnostics);
    }
    const bool is_drawn =
        (lighten(&darkness, picture->coarseness, picture->coarseness / widening, input.pen_mm) ||
         FAIL_MEMORY(diagnostics)) &&
        style(&input, paths, diagnostics);
    field_free(&darkness);
    return is_drawn;
}

bool tone_picture_draw(const struct picture *picture, style_function *style, struct point size_mm,
                       double pen_mm, struct paths *paths, struct diagnostics *diagnostics)
{
    const bool has_contours = traits[picture->style].has_contours && picture->colors.count == 0;
    const bool adds_contours = picture->settings.edges && !has_contours &&
                               pen_colors_rank(&picture->colors, picture->color) == 0;
    return draw_tones(picture, style, size_mm, pen_mm, paths, diagnostics) &&
           (!adds_contours || draw_contours(picture, size_mm, pen_mm, paths, diagnostics)) &&
           paths_check(paths, diagnostics);
}

/* Two parts of a tour may stray towards each other, and arcs round its corners could loop. */
double tone_picture_tolerance(const struct picture *picture, double pen_mm)
{
    return picture->style == STYLE_TOUR ? TOUR_CLEARANCE * pen_mm / 6 : HUGE_VAL;
}

void tone_picture_warn(const struct picture *picture, struct place place,
                       struct diagnostics *diagnostics)
{
    const struct style_settings *settings = &picture->settings;
    const unsigned keys = traits[picture->style].keys;
    const bool has_tone = picture_has_tone(picture);
    const struct {
        const char *name;
        bool is_ignored;
    } checks[] = {
        {"angle", has_tone && settings->has_angle && !(keys & USES_ANGLE)},
        {"levels", has_tone && settings->levels > 0 && !(keys & USES_LEVELS)},
        {"edges", !has_tone && settings->edges},
        {"length", settings->length_mm > 0 && !(keys & USES_LENGTH)},
    };
    for (size_t index = 0; index < COUNT_OF(checks); index++) {
        if (checks[index].is_ignored) {
            warn_at(diagnostics, place, "the style \"%s\" ignores \"%s\"",
                    picture_style_names[picture->style], checks[index].name);
        }
    }
    if (picture->style == STYLE_HATCH && settings->levels > HATCH_DIRECTIONS) {
        warn_at(diagnostics, place, "the style \"hatch\" has at most %d levels", HATCH_DIRECTIONS);
    }
}
