#include "picture/darkness.h"

#include "picture/equalize.h"

/* The pixels under one cell, along one axis. The first and the last count in part. */
struct span {
    size_t first;
    size_t last;
    double from;
    double to;
};

static struct span span_of(double start, double length, size_t index, size_t count, size_t limit)
{
    const double from = start + length * (double)index / (double)count;
    const double to = start + length * (double)(index + 1) / (double)count;
    const double first = clamp(floor(from), 0, (double)limit - 1);
    return (struct span){(size_t)first, (size_t)clamp(ceil(to) - 1, first, (double)limit - 1), from,
                         to};
}

static float span_share(const struct span *span, size_t pixel)
{
    const double from = pixel == span->first ? span->from : (double)pixel;
    const double to = pixel == span->last ? span->to : (double)pixel + 1;
    return (float)((to - from) / (span->to - span->from));
}

static void add_row(const struct pixels *pixels, enum picture_channel channel, size_t row,
                    float share, struct span columns, float *sums)
{
    const bool is_grey = channel == CHANNEL_GREY || pixels->channel_count == 1;
    for (size_t column = columns.first; column <= columns.last; column++) {
        const size_t index = row * pixels->width + column;
        sums[column] += share * (is_grey ? pixels_grey(pixels, index)
                                         : pixels_sample(pixels, 3 * index + channel));
    }
}

/* Gives each cell the mean brightness of its part of `window`, which is in pixels. */
static bool average_window(const struct pixels *pixels, enum picture_channel channel,
                           struct box window, struct field *field)
{
    const struct point size = box_size(window);
    const struct span all = span_of(window.min.x, size.x, 0, 1, pixels->width);
    float *sums = calloc(pixels->width, sizeof *sums);
    struct span *spans = calloc(field->columns, sizeof *spans);
    const bool has_room = sums != NULL && spans != NULL;
    for (size_t column = 0; has_room && column < field->columns; column++) {
        spans[column] = span_of(window.min.x, size.x, column, field->columns, pixels->width);
    }
    for (size_t row = 0; has_room && row < field->rows; row++) {
        const struct span rows = span_of(window.min.y, size.y, row, field->rows, pixels->height);
        memset(sums, 0, pixels->width * sizeof *sums);
        for (size_t source = rows.first; source <= rows.last; source++) {
            add_row(pixels, channel, source, span_share(&rows, source), all, sums);
        }
        float *values = field_row(field, field->rows - 1 - row);
        for (size_t column = 0; column < field->columns; column++) {
            const struct span *span = &spans[column];
            values[column] = span->first == span->last ? sums[span->first] : 0;
            for (size_t source = span->first; span->first < span->last && source <= span->last;
                 source++) {
                values[column] += span_share(span, source) * sums[source];
            }
        }
    }
    free(sums);
    free(spans);
    return has_room;
}

/* Fills the field with the quadrilateral of `photograph` whose corners go clockwise from the top
 * left. A flat page's corners, each times its depth, make a parallelogram. */
static void straighten(const struct field *photograph, const struct point corners[PAGE_CORNERS],
                       struct field *field)
{
    const struct point to_right = point_subtract(corners[1], corners[2]);
    const struct point to_below = point_subtract(corners[3], corners[2]);
    const struct point to_origin = point_subtract(corners[0], corners[2]);
    const double right_depth = point_cross(to_origin, to_below) / point_cross(to_right, to_below);
    const double lower_depth = point_cross(to_right, to_origin) / point_cross(to_right, to_below);
    const struct transform page = {point_subtract(point_scale(corners[1], right_depth), corners[0]),
                                   point_subtract(point_scale(corners[3], lower_depth), corners[0]),
                                   corners[0]};
    for (size_t row = 0; row < field->rows; row++) {
        float *values = field_row(field, row);
        for (size_t column = 0; column < field->columns; column++) {
            const struct point at = {((double)column + 0.5) / (double)field->columns,
                                     1 - ((double)row + 0.5) / (double)field->rows};
            const double depth = 1 + at.x * (right_depth - 1) + at.y * (lower_depth - 1);
            values[column] =
                (float)field_sample(photograph, point_scale(transform_point(&page, at), 1 / depth));
        }
    }
}

static bool read_page(const struct picture *picture, enum picture_channel channel,
                      struct field *field)
{
    struct point corners[PAGE_CORNERS];
    struct box window = BOX_EMPTY;
    for (size_t index = 0; index < PAGE_CORNERS; index++) {
        corners[index] =
            point_scale(picture->controls.corners[index], 1.0 / picture->pixels->reduction);
        window = box_include(window, corners[index]);
    }
    window = (struct box){{floor(window.min.x), floor(window.min.y)},
                          {ceil(window.max.x), ceil(window.max.y)}};
    for (size_t index = 0; index < PAGE_CORNERS; index++) {
        corners[index] =
            (struct point){corners[index].x - window.min.x, window.max.y - corners[index].y};
    }
    const struct point size = box_size(window);
    const struct point shown = picture_shown_size(picture);
    const double scale =
        lesser(lesser(1, sqrt(DARKNESS_MOST_CELLS / (size.x * size.y))),
               1.5 * picture->pixels->reduction *
                   greater((double)field->columns / shown.x, (double)field->rows / shown.y));
    struct field photograph;
    const bool is_read =
        field_create(&photograph, (size_t)(scale * size.x), (size_t)(scale * size.y), size) &&
        average_window(picture->pixels, channel, window, &photograph);
    if (is_read) {
        straighten(&photograph, corners, field);
    }
    field_free(&photograph);
    return is_read;
}

static bool read_brightness(const struct picture *picture, enum picture_channel channel,
                            struct point size_mm, double finest_mm, struct field *field)
{
    const struct pixels *pixels = picture->pixels;
    const struct picture_controls *controls = &picture->controls;
    const double per_file_pixel = 1.0 / pixels->reduction;
    struct point cells = point_scale(picture_shown_size(picture), per_file_pixel);
    if (finest_mm > 0) {
        cells = (struct point){lesser(cells.x, ceil(size_mm.x / finest_mm)),
                               lesser(cells.y, ceil(size_mm.y / finest_mm))};
    }
    cells = point_scale(cells, lesser(1, sqrt(DARKNESS_MOST_CELLS / (cells.x * cells.y))));
    const struct box window = controls->has_crop
                                  ? (struct box){point_scale(controls->crop.min, per_file_pixel),
                                                 point_scale(controls->crop.max, per_file_pixel)}
                                  : (struct box){{0, 0}, {pixels->width, pixels->height}};
    if (!field_create(field, (size_t)round(cells.x), (size_t)round(cells.y), size_mm) ||
        !(controls->has_corners ? read_page(picture, channel, field)
                                : average_window(pixels, channel, window, field))) {
        return false;
    }
    const float white = (float)controls->white_point;
    for (size_t index = 0; index < field_count(field); index++) {
        field->values[index] = field->values[index] < white ? field->values[index] / white : 1;
    }
    return true;
}

/* Every channel gets the change of the grey, so that hues stay. */
static bool add_local_contrast(const struct picture *picture, enum picture_channel channel,
                               double finest_mm, struct field *field)
{
    struct field grey = {0};
    const bool is_done =
        (channel == CHANNEL_GREY ||
         read_brightness(picture, CHANNEL_GREY, field->size_mm, finest_mm, &grey)) &&
        equalize_locally(field, channel == CHANNEL_GREY ? field : &grey,
                         picture->controls.local_contrast);
    field_free(&grey);
    return is_done;
}

bool picture_darkness(const struct picture *picture, enum picture_channel channel,
                      struct point size_mm, double finest_mm, struct field *darkness)
{
    const struct picture_controls *controls = &picture->controls;
    if (!read_brightness(picture, channel, size_mm, finest_mm, darkness) ||
        (controls->local_contrast > 0 &&
         !add_local_contrast(picture, channel, finest_mm, darkness))) {
        field_free(darkness);
        return false;
    }
    for (size_t index = 0; index < field_count(darkness); index++) {
        double value = (double)darkness->values[index] + controls->brightness;
        value = clamp((value - 0.5) * controls->contrast + 0.5, 0, 1);
        value = controls->gamma == 1 ? value : pow(value, 1 / controls->gamma);
        darkness->values[index] = (float)(controls->invert ? value : 1 - value);
    }
    return true;
}
