/* A NURBS surface as a grid of points, with a line of it on every knot, where it may have a fold.
 */
#include "input/mesh/surfaces.h"

/* The control points that count at one parameter, and how much. */
struct blend {
    size_t first;
    double shares[SURFACE_HIGHEST_DEGREE + 1];
};

struct blends {
    ARRAY_OF(struct blend);
};

static double knot(const struct surface_axis *axis, size_t index)
{
    return axis->knots != NULL ? axis->knots[index]
                               : clamp((double)index, axis->degree, axis->count);
}

/* The recurrence of Cox and de Boor, in the span that starts at the knot `span`. */
static struct blend blend_at(const struct surface_axis *axis, size_t span, double t)
{
    struct blend blend = {span - axis->degree, {1}};
    for (size_t degree = 1; degree <= axis->degree; degree++) {
        double carried = 0;
        for (size_t index = 0; index < degree; index++) {
            const double low = knot(axis, span + 1 + index - degree);
            const double rising = (t - low) / (knot(axis, span + 1 + index) - low);
            const double share = blend.shares[index];
            blend.shares[index] = carried + (1 - rising) * share;
            carried = rising * share;
        }
        blend.shares[degree] = carried;
    }
    return blend;
}

static bool list_blends(const struct surface_axis *axis, uint32_t segments, struct blends *blends)
{
    const uint32_t span_count = axis->count - axis->degree;
    const uint32_t steps = (segments + span_count - 1) / span_count;
    bool has_room = true;
    for (size_t span = axis->degree; span < axis->count; span++) {
        const double from = knot(axis, span);
        const double length = knot(axis, span + 1) - from;
        for (uint32_t step = blends->count > 0; has_room && length > 0 && step <= steps; step++) {
            has_room = ARRAY_PUSH(blends, blend_at(axis, span, from + length * step / steps));
        }
    }
    return has_room;
}

static struct vector point_at(const struct nurbs_surface *surface, const struct blend *along,
                              const struct blend *across)
{
    struct vector sum = {0, 0, 0};
    double weight_sum = 0;
    for (size_t row = 0; row <= surface->across_rows.degree; row++) {
        for (size_t column = 0; column <= surface->along_row.degree; column++) {
            const size_t index =
                (across->first + row) * surface->along_row.count + along->first + column;
            const double weight =
                across->shares[row] * along->shares[column] * surface->weights[index];
            sum = vector_add(sum, vector_scale(surface->points[index], weight));
            weight_sum += weight;
        }
    }
    return vector_scale(sum, 1 / weight_sum);
}

void mesh_add_nurbs(struct mesh *mesh, const struct nurbs_surface *surface, uint32_t segments)
{
    struct blends along = {0};
    struct blends across = {0};
    mesh->failed = mesh->failed || !list_blends(&surface->along_row, segments, &along) ||
                   !list_blends(&surface->across_rows, segments, &across);
    for (size_t index = 0; !mesh->failed && index < along.count * across.count; index++) {
        (void)mesh_add_vertex(mesh, point_at(surface, &along.items[index % along.count],
                                             &across.items[index / along.count]));
    }
    mesh_add_grid(mesh, (uint32_t)along.count, (uint32_t)across.count);
    ARRAY_FREE(&along);
    ARRAY_FREE(&across);
}
