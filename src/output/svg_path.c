#include "output/svg_path.h"

#define LARGEST_ERROR 1e-4

/* Readers find an arc's centre from its radii and ends, which fails for a very flat one. */
#define FLATTEST_ARC_WEIGHT 0.99999
#define THINNEST_ELLIPSE 1e-3

enum {
    DEEPEST_SPLIT = 16
};

static void write_point(struct writer *writer, const char *before, struct point point)
{
    writer_text(writer, before);
    writer_number(writer, point.x, SVG_DECIMALS);
    writer_text(writer, ",");
    writer_number(writer, point.y, SVG_DECIMALS);
}

/* A conic whose middle weight is below 1 is the image of an arc of the unit circle, of twice the
 * angle whose cosine is that weight. The radii are the singular values of that map. */
static bool write_arc(struct writer *writer, const struct curve *curve)
{
    const double weight = curve->weights[1];
    if (curve->degree != 2 || weight > FLATTEST_ARC_WEIGHT) {
        return false;
    }
    const struct point *points = curve->points;
    const double sine_squared = 1 - weight * weight;
    const struct point middle = point_scale(point_add(points[0], points[2]), 0.5);
    const struct point out = point_scale(point_subtract(points[1], middle), weight / sine_squared);
    const struct point along =
        point_scale(point_subtract(points[2], middle), 1 / sqrt(sine_squared));
    const struct point turning = {out.x + along.y, out.y - along.x};
    const struct point mirroring = {out.x - along.y, out.y + along.x};
    const struct point radii = {(point_length(turning) + point_length(mirroring)) / 2,
                                fabs(point_length(turning) - point_length(mirroring)) / 2};
    if (!(radii.y > THINNEST_ELLIPSE * radii.x)) {
        return false;
    }
    const bool is_round = radii.x - radii.y < 1e-9 * radii.x;
    const double tilt = (atan2(turning.y, turning.x) + atan2(mirroring.y, mirroring.x)) / 2;
    write_point(writer, "A", is_round ? (struct point){radii.x, radii.x} : radii);
    writer_text(writer, " ");
    writer_number(writer, is_round ? 0 : tilt * 180 / M_PI, SVG_DECIMALS);
    write_point(writer, point_cross(out, along) > 0 ? " 0 1 " : " 0 0 ", points[2]);
    return true;
}

static bool is_nearly_plain(const struct curve *curve)
{
    struct curve plain = *curve;
    for (int index = 0; index <= plain.degree; index++) {
        plain.weights[index] = 1;
    }
    for (int quarter = 1; quarter < 4; quarter++) {
        const double t = quarter / 4.0;
        if (point_distance(curve_point(curve, t), curve_point(&plain, t)) > LARGEST_ERROR / 2) {
            return false;
        }
    }
    return true;
}

static void write_bezier(struct writer *writer, const struct curve *curve, int depth)
{
    if (curve_is_rational(curve) && depth < DEEPEST_SPLIT && !is_nearly_plain(curve)) {
        struct curve halves[2];
        curve_split(curve, 0.5, &halves[0], &halves[1]);
        for (size_t index = 0; index < COUNT_OF(halves); index++) {
            const struct curve half = curve_standardized(&halves[index]);
            write_bezier(writer, &half, depth + 1);
        }
        return;
    }
    const char *command = curve->degree == 1 ? "L" : curve->degree == 2 ? "Q" : "C";
    for (int index = 1; index <= curve->degree; index++) {
        write_point(writer, index == 1 ? command : " ", curve->points[index]);
    }
}

void svg_write_path_data(struct writer *writer, struct path path, const struct transform *map)
{
    write_point(writer, "M", transform_point(map, path_start(path)));
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        curve = curve_transformed(&curve, map);
        if (!write_arc(writer, &curve)) {
            write_bezier(writer, &curve, 0);
        }
    }
    writer_text(writer, path.count == 1 ? "h0" : path_is_closed(path) ? "Z" : "");
}
