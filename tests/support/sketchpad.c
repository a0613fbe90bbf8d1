#include "support/sketchpad.h"

#include <png.h>

#include "support/scratch.h"
#include "support/test.h"

enum {
    CHORDS = 64
};

cairo_t *sketchpad_create(int width, int height)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, width, height);
    cairo_t *pad = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_translate(pad, 0, height);
    cairo_scale(pad, 1, -1);
    cairo_set_tolerance(pad, 0.005);
    cairo_set_line_cap(pad, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(pad, CAIRO_LINE_JOIN_ROUND);
    return pad;
}

void sketchpad_save(cairo_t *pad, const char *path, sketchpad_filter *filter, void *user)
{
    cairo_surface_t *surface = cairo_get_target(pad);
    cairo_surface_flush(surface);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (uint32_t)cairo_image_surface_get_width(surface),
                       .height = (uint32_t)cairo_image_surface_get_height(surface),
                       .format = PNG_FORMAT_LINEAR_Y,
                       .flags = PNG_IMAGE_FLAG_FAST};
    uint16_t *greys = calloc((size_t)image.width * image.height, sizeof *greys);
    assert_non_null(greys);
    for (size_t row = 0; row < image.height; row++) {
        const uint8_t *ink = cairo_image_surface_get_data(surface) +
                             row * (size_t)cairo_image_surface_get_stride(surface);
        for (size_t column = 0; column < image.width; column++) {
            const struct point at = {(double)column + 0.5, (double)(image.height - row) - 0.5};
            const double plain = 1 - ink[column] / 255.0;
            greys[row * image.width + column] = (uint16_t)round(
                UINT16_MAX * clamp(filter != NULL ? filter(plain, at, user) : plain, 0, 1));
        }
    }
    scratch_enter();
    assert_true(png_image_write_to_file(&image, path, 0, greys, 0, NULL));
    free(greys);
}

void sketchpad_note_path(cairo_t *pad, struct paths *truth)
{
    cairo_path_t *path = cairo_copy_path_flat(pad);
    bool was_closed = false;
    for (int index = 0; index < path->num_data; index += path->data[index].header.length) {
        const cairo_path_data_t *data = &path->data[index];
        if (data->header.type == CAIRO_PATH_CLOSE_PATH) {
            paths_close(truth);
        } else if (data->header.type == CAIRO_PATH_LINE_TO) {
            paths_line_to(truth, (struct point){data[1].point.x, data[1].point.y});
        } else if (!was_closed ||
                   (index + 2 < path->num_data && data[2].header.type == CAIRO_PATH_LINE_TO)) {
            /* Cairo puts a move after each closing, to where the path already is. */
            paths_move_to(truth, (struct point){data[1].point.x, data[1].point.y});
        }
        was_closed = data->header.type == CAIRO_PATH_CLOSE_PATH;
    }
    cairo_path_destroy(path);
}

struct samples {
    ARRAY_OF(struct point);
};

static int compare_numbers(const void *first, const void *second)
{
    return (*(const double *)first > *(const double *)second) -
           (*(const double *)first < *(const double *)second);
}

/* In the order of x. */
static struct samples sample(const struct paths *paths, double step)
{
    struct samples samples = {0};
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        const struct path path = paths_get(paths, stroke);
        struct point last = path_start(path);
        struct curve curve;
        double ahead = 0;
        for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
            for (int chord = 1; chord <= CHORDS; chord++) {
                const struct point next = curve_point(&curve, (double)chord / CHORDS);
                const double length = point_distance(last, next);
                while (ahead < length) {
                    assert_true(ARRAY_PUSH(&samples, point_between(last, next, ahead / length)));
                    ahead += step;
                }
                ahead -= length;
                last = next;
            }
        }
        assert_true(ARRAY_PUSH(&samples, last));
    }
    assert_non_null(samples.items);
    qsort(samples.items, samples.count, sizeof *samples.items, compare_numbers);
    return samples;
}

struct distances distances_between(const struct paths *from, const struct paths *to, double step)
{
    struct samples sources = sample(from, step);
    struct samples targets = sample(to, step);
    double *all = calloc(sources.count, sizeof *all);
    assert_non_null(all);
    double sum = 0;
    for (size_t index = 0, middle = 0; index < sources.count; index++) {
        const struct point at = sources.items[index];
        while (middle + 1 < targets.count && targets.items[middle].x < at.x) {
            middle++;
        }
        double least = HUGE_VAL;
        for (size_t offset = 0, is_near = 1; is_near; offset++) {
            const size_t sides[] = {middle + offset, middle - offset - 1};
            is_near = 0;
            for (size_t side = 0; side < 2; side++) {
                if (sides[side] < targets.count) {
                    const struct point way = point_subtract(targets.items[sides[side]], at);
                    is_near |= way.x * way.x < least;
                    least = lesser(least, point_dot(way, way));
                }
            }
        }
        sum += all[index] = sqrt(least);
    }
    qsort(all, sources.count, sizeof *all, compare_numbers);
    const struct distances distances = {sum / (double)sources.count, all[sources.count * 99 / 100],
                                        all[sources.count - 1]};
    free(all);
    ARRAY_FREE(&sources);
    ARRAY_FREE(&targets);
    return distances;
}
