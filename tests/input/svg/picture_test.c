/* Compares the ink of each file in pictures/ with what rsvg-convert paints. */
#include <cairo.h>

#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

enum {
    SIDE_PIXELS = 500,
    PIXELS_PER_MM = 5,
    REACH_PIXELS = 3, /* half the widest stroke */
    FAINTEST_INK = 64,
    FEWEST_INKED_PIXELS = 500
};

static struct svg_sample sample;

static bool add_vertex(struct point vertex, double t, void *user)
{
    (void)t;
    cairo_line_to(user, vertex.x, vertex.y);
    return true;
}

static void trace(cairo_t *cairo, struct path path)
{
    struct curve curve;
    cairo_move_to(cairo, path_start(path).x, path_start(path).y);
    cairo_rel_line_to(cairo, 0, 0);
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        assert_true(curve_flatten(&curve, 0.01, add_vertex, cairo));
    }
}

static cairo_surface_t *paint_drawing(const struct drawing *drawing)
{
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, SIDE_PIXELS, SIDE_PIXELS);
    cairo_t *cairo = cairo_create(surface);
    cairo_translate(cairo, 0, SIDE_PIXELS);
    cairo_scale(cairo, PIXELS_PER_MM, -PIXELS_PER_MM);
    cairo_set_line_width(cairo, 0.3);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    const struct paths *paths = &drawing->layers.items[0].paths;
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const uint32_t number = paths->strokes.items[index].shape;
        const struct shape *shape = &drawing->shapes.items[number];
        trace(cairo, paths_get(paths, index));
        if (index + 1 < paths->strokes.count && paths->strokes.items[index + 1].shape == number) {
            continue;
        }
        if (shape->is_filled) {
            cairo_set_fill_rule(cairo, shape->rule == FILL_EVEN_ODD ? CAIRO_FILL_RULE_EVEN_ODD
                                                                    : CAIRO_FILL_RULE_WINDING);
            cairo_fill_preserve(cairo);
        }
        if (!shape->is_area_only) {
            cairo_stroke(cairo);
        }
        cairo_new_path(cairo);
    }
    cairo_destroy(cairo);
    cairo_surface_flush(surface);
    return surface;
}

static bool is_inked(cairo_surface_t *surface, int x, int y)
{
    if (x < 0 || y < 0 || x >= SIDE_PIXELS || y >= SIDE_PIXELS) {
        return false;
    }
    uint32_t pixel = 0;
    const ptrdiff_t offset =
        (ptrdiff_t)y * cairo_image_surface_get_stride(surface) + (ptrdiff_t)x * 4;
    memcpy(&pixel, cairo_image_surface_get_data(surface) + offset, sizeof pixel);
    return pixel >> 24 >= FAINTEST_INK;
}

static bool has_ink_near(cairo_surface_t *surface, int x, int y)
{
    for (int down = -REACH_PIXELS; down <= REACH_PIXELS; down++) {
        for (int across = -REACH_PIXELS; across <= REACH_PIXELS; across++) {
            if (is_inked(surface, x + across, y + down)) {
                return true;
            }
        }
    }
    return false;
}

/* Describes the first ink of one picture that the other lacks, or gives "". */
static const char *stray_ink(cairo_surface_t *picture, cairo_surface_t *other, const char *whose)
{
    size_t inked = 0;
    for (int y = 0; y < SIDE_PIXELS; y++) {
        for (int x = 0; x < SIDE_PIXELS; x++) {
            const bool has_ink = is_inked(picture, x, y);
            inked += has_ink;
            if (has_ink && !has_ink_near(other, x, y)) {
                return scratch_format("only %s has ink at %d, %d", whose, x / PIXELS_PER_MM,
                                      y / PIXELS_PER_MM);
            }
        }
    }
    return inked < FEWEST_INKED_PIXELS ? "too little ink" : "";
}

static const char *difference(const char *name, struct point shift_mm)
{
    require_program("rsvg-convert");
    scratch_enter();
    const char *path =
        scratch_format("%s/tests/input/svg/pictures/%s.svg", getenv("INKSTEP_SOURCE"), name);
    run_ok("LC_ALL=C rsvg-convert -d 96 -p 96 -w %d -h %d -o judge.png '%s'", SIDE_PIXELS,
           SIDE_PIXELS, path);
    svg_sample_read(&sample, scratch_read(path, NULL),
                    (struct import_options){.wants_areas = true});
    assert_true(sample.succeeded);
    const struct transform shift = transform_translation(shift_mm);
    drawing_transform(&sample.drawing, &shift);
    cairo_surface_t *judge = cairo_image_surface_create_from_png("judge.png");
    cairo_surface_t *own = paint_drawing(&sample.drawing);
    assert_int_equal(cairo_image_surface_get_format(judge), CAIRO_FORMAT_ARGB32);
    assert_int_equal(cairo_image_surface_get_height(judge), SIDE_PIXELS);
    const char *missing = stray_ink(judge, own, "rsvg-convert");
    const char *extra = stray_ink(own, judge, "inkstep");
    cairo_surface_destroy(judge);
    cairo_surface_destroy(own);
    return *missing != '\0' ? missing : extra;
}

static void matches_its_picture(void **state)
{
    assert_string_equal(difference(*state, (struct point){0, 0}), "");
}

TEST(a_shift_of_one_millimetre_is_seen)
{
    assert_contains(difference("shapes", (struct point){1, 0}), "only");
}

#define PICTURE(name)                                                                              \
    {                                                                                              \
#name, matches_its_picture, NULL, NULL, #name                                              \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        PICTURE(paths),
        PICTURE(arcs),
        PICTURE(shapes),
        PICTURE(transforms),
        PICTURE(units),
        PICTURE(clones),
        PICTURE(viewports),
        PICTURE(css),
        PICTURE(hidden),
        PICTURE(fills),
        PICTURE(clips),
        PICTURE(dashes),
        PICTURE(markers),
        PICTURE(text),
        PICTURE(entities),
        PICTURE(masks),
        PICTURE(patterns),
        PICTURE(scripts),
        cmocka_unit_test(a_shift_of_one_millimetre_is_seen),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
