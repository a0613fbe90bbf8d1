/* Points are first dealt out along a Hilbert curve, which gives each part of the picture its right
 * number. Each then stands for a soft blob as wide as the gaps round it, and moves so that the sum
 * of all blobs comes closer to the density. Lengths here are in cells. */
#include "picture/dots.h"

#include "base/random.h"

enum {
    WIDEST_REACH = 28,
    MOST_TAPS = 2 * WIDEST_REACH + 2,
    LANES = 4,
};

#define REACH_IN_GAPS 1.45
#define NARROWEST_REACH 2.0
#define STRIDE 1.5f

struct blob {
    float x;
    float y;
    float reach;
};

struct spreader {
    struct field excess; /* the blobs less the density, in points to a cell, with spare lanes */
    size_t columns;
    size_t rows;
    ARRAY(struct blob) blobs;
    struct random random;
    double owed;
    bool failed;
};

static void deal_cell(struct spreader *spreader, size_t column, size_t row)
{
    spreader->owed -= (double)field_row(&spreader->excess, row)[column];
    while (spreader->owed >= 1 && !spreader->failed) {
        const double x = (double)column + random_between(&spreader->random, -0.5, 0.5);
        const double y = (double)row + random_between(&spreader->random, -0.5, 0.5);
        spreader->failed = !ARRAY_PUSH(&spreader->blobs, (struct blob){(float)x, (float)y, 0});
        spreader->owed--;
    }
}

/* The curve enters the square at `corner` and leaves it at `corner` + `along`. */
static void deal_square(struct spreader *spreader, struct point corner, struct point along,
                        struct point across)
{
    const struct point far = point_add(corner, point_add(along, across));
    const struct point low = {lesser(corner.x, far.x), lesser(corner.y, far.y)};
    if (low.x >= (double)spreader->columns || low.y >= (double)spreader->rows) {
        return;
    }
    if (fabs(far.x - corner.x) == 1) {
        deal_cell(spreader, (size_t)low.x, (size_t)low.y);
        return;
    }
    const struct point half = point_scale(along, 0.5);
    const struct point rise = point_scale(across, 0.5);
    const struct point above = point_add(corner, rise);
    deal_square(spreader, corner, rise, half);
    deal_square(spreader, above, half, rise);
    deal_square(spreader, point_add(above, half), half, rise);
    deal_square(spreader, point_add(above, along), point_scale(rise, -1), point_scale(half, -1));
}

/* A blob along one axis, followed by zeros up to a whole number of lanes. */
struct profile {
    size_t first;
    size_t count;
    float push;    /* of the blob's mirror image in an edge */
    float damping; /* that image moves too, so near an edge a step does twice as much */
    float weights[MOST_TAPS + LANES];
    float slopes[MOST_TAPS + LANES]; /* how the weights change as the blob moves */
};

/* What reaches beyond an edge is folded back, or points would line up along the edges. */
static void fold_profile(struct profile *profile, int first, int cells)
{
    const struct profile whole = *profile;
    const int end = first + (int)whole.count;
    const int low = first > 0 ? first : 0;
    const int high = end < cells ? end : cells;
    *profile =
        (struct profile){.first = (size_t)low, .count = (size_t)(high - low), .damping = 0.6f};
    for (int cell = first; cell < end; cell++) {
        const int image = cell < 0 ? -1 - cell : cell >= cells ? 2 * cells - 1 - cell : cell;
        const size_t tap = (size_t)clamp(image - low, 0, high - low - 1);
        profile->weights[tap] += whole.weights[cell - first];
        profile->slopes[tap] += whole.slopes[cell - first];
    }
    for (size_t tap = 0; tap < profile->count; tap++) {
        profile->push += profile->weights[tap] * profile->slopes[tap];
    }
}

static void shape_profile(struct profile *profile, float center, float reach, size_t cells)
{
    const int first = (int)(center - reach + MOST_TAPS) + 1 - MOST_TAPS;
    const int count = (int)(center + reach) - first + 1;
    const float inverse = 1 / reach;
    const float height = 35.0f / 32 * inverse;
    profile->first = (size_t)first;
    profile->count = (size_t)count;
    profile->push = 0;
    profile->damping = 1;
    for (int group = 0; group < count; group += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            const float offset = ((float)(first + group + lane) - center) * inverse;
            const float parabola = 1 - offset * offset;
            const float bump = (parabola + fabsf(parabola)) / 2;
            profile->weights[group + lane] = height * bump * bump * bump;
            profile->slopes[group + lane] = 6 * height * inverse * bump * bump * offset;
        }
    }
    if (first < 0 || first + count > (int)cells) {
        fold_profile(profile, first, (int)cells);
    }
}

static void add_lanes(float *restrict values, const float *restrict weights, float factor)
{
    for (size_t lane = 0; lane < LANES; lane++) {
        values[lane] += factor * weights[lane];
    }
}

static void add_blob(struct field *excess, const struct profile *x, const struct profile *y,
                     float sign)
{
    for (size_t row = 0; row < y->count; row++) {
        float *values = field_row(excess, y->first + row) + x->first;
        for (size_t group = 0; group < x->count; group += LANES) {
            add_lanes(values + group, x->weights + group, sign * y->weights[row]);
        }
    }
}

/* How half the sum of the squared excess grows as the blob moves. */
static struct point excess_gradient(const struct field *excess, const struct profile *x,
                                    const struct profile *y, float reach)
{
    /* 0.816 / reach is the sum of a profile's squares. */
    float along_x = x->push * 0.816f / reach;
    float along_y = y->push * 0.816f / reach;
    for (size_t group = 0; group < x->count; group += LANES) {
        float weighted[LANES] = {0};
        float sloped[LANES] = {0};
        for (size_t row = 0; row < y->count; row++) {
            const float *values = field_row(excess, y->first + row) + x->first + group;
            add_lanes(weighted, values, y->weights[row]);
            add_lanes(sloped, values, y->slopes[row]);
        }
        for (size_t lane = 0; lane < LANES; lane++) {
            along_x += weighted[lane] * x->slopes[group + lane];
            along_y += sloped[lane] * x->weights[group + lane];
        }
    }
    return (struct point){(double)(along_x * x->damping), (double)(along_y * y->damping)};
}

static void move_blob(struct spreader *spreader, struct blob *blob)
{
    struct profile x;
    struct profile y;
    shape_profile(&x, blob->x, blob->reach, spreader->columns);
    shape_profile(&y, blob->y, blob->reach, spreader->rows);
    add_blob(&spreader->excess, &x, &y, -1);
    /* The blob's own stiffness is 2.4 / reach^4, which makes this a step of Newton's method. */
    const double reach = (double)blob->reach;
    const struct point step = point_scale(excess_gradient(&spreader->excess, &x, &y, blob->reach),
                                          -(double)STRIDE * reach * reach * reach * reach / 2.4);
    const double longest = reach / 4;
    blob->x = (float)clamp((double)blob->x + clamp(step.x, -longest, longest), -0.5,
                           (double)spreader->columns - 0.5);
    blob->y = (float)clamp((double)blob->y + clamp(step.y, -longest, longest), -0.5,
                           (double)spreader->rows - 0.5);
    shape_profile(&x, blob->x, blob->reach, spreader->columns);
    shape_profile(&y, blob->y, blob->reach, spreader->rows);
    add_blob(&spreader->excess, &x, &y, 1);
}

static struct point blob_place(const struct blob *blob, const struct field *density)
{
    const struct point cell = field_cell_mm(density);
    return (struct point){lesser(((double)blob->x + 0.5) * cell.x, density->size_mm.x),
                          lesser(((double)blob->y + 0.5) * cell.y, density->size_mm.y)};
}

static void lay_blobs(struct spreader *spreader, const struct field *density, double cell_area)
{
    for (size_t index = 0; index < spreader->blobs.count; index++) {
        struct blob *blob = &spreader->blobs.items[index];
        const double per_cell = field_sample(density, blob_place(blob, density)) * cell_area;
        blob->reach = (float)clamp(REACH_IN_GAPS / sqrt(greater(per_cell, 1e-9)), NARROWEST_REACH,
                                   WIDEST_REACH);
        struct profile x;
        struct profile y;
        shape_profile(&x, blob->x, blob->reach, spreader->columns);
        shape_profile(&y, blob->y, blob->reach, spreader->rows);
        add_blob(&spreader->excess, &x, &y, 1);
    }
}

bool dots_spread(struct dots *dots, const struct field *density, uint32_t seed, int rounds)
{
    struct spreader spreader = {
        .columns = density->columns, .rows = density->rows, .random = {seed}};
    const double cell_area = field_cell_mm(density).x * field_cell_mm(density).y;
    if (!field_create(&spreader.excess, density->columns + LANES, density->rows,
                      density->size_mm)) {
        return false;
    }
    for (size_t row = 0; row < density->rows; row++) {
        for (size_t column = 0; column < density->columns; column++) {
            field_row(&spreader.excess, row)[column] =
                -field_row(density, row)[column] * (float)cell_area;
        }
    }
    double side = 1;
    while (side < (double)density->columns || side < (double)density->rows) {
        side *= 2;
    }
    spreader.owed = random_between(&spreader.random, 0, 1);
    deal_square(&spreader, (struct point){0, 0}, (struct point){side, 0}, (struct point){0, side});
    lay_blobs(&spreader, density, cell_area);
    for (int round = 0; round < rounds; round++) {
        for (size_t index = 0; index < spreader.blobs.count; index++) {
            move_blob(&spreader, &spreader.blobs.items[index]);
        }
    }
    const bool ok = !spreader.failed && ARRAY_RESERVE(dots, spreader.blobs.count + 1);
    for (size_t index = 0; ok && index < spreader.blobs.count; index++) {
        dots->items[dots->count++] = blob_place(&spreader.blobs.items[index], density);
    }
    ARRAY_FREE(&spreader.blobs);
    field_free(&spreader.excess);
    return ok;
}

void dots_reverse(struct dots *dots)
{
    for (size_t index = 0; index < dots->count / 2; index++) {
        const struct point point = dots->items[index];
        dots->items[index] = dots->items[dots->count - 1 - index];
        dots->items[dots->count - 1 - index] = point;
    }
}
