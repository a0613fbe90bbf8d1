/* The structure tensor, summed over several scales. */
#include "picture/grain.h"

#define CELL 1.0
#define SMOOTHING 0.7
/* Squared slopes of darkness: the pull of the flat direction, and where a slope and then the grain
 * of a neighbourhood are half trusted. */
#define FLAT 2e-5
#define FAINT 6e-4f
#define NOISE 7e-4f
#define WIDER 3.5
#define WIDER_WEIGHT 0.4f
#define SCALES 3

static void square_slopes(struct grain *grain, const struct field *smooth)
{
    for (size_t row = 0; row < smooth->rows; row++) {
        const float *below = field_row(smooth, row - (row > 0));
        const float *here = field_row(smooth, row);
        const float *above = field_row(smooth, row + (row + 1 < smooth->rows));
        for (size_t column = 0; column < smooth->columns; column++) {
            const float x =
                (here[column + (column + 1 < smooth->columns)] - here[column - (column > 0)]) / 2;
            const float y = (above[column] - below[column]) / 2;
            const float trust = (x * x + y * y) / (x * x + y * y + FAINT);
            field_row(&grain->x, row)[column] = trust * (y * y - x * x);
            field_row(&grain->y, row)[column] = trust * -2 * x * y;
        }
    }
}

static bool blur_grain(struct grain *grain, double blur)
{
    return field_blur(&grain->x, blur) && field_blur(&grain->y, blur);
}

/* Noise, such as that of grass, has a weak grain that changes quickly. It fades, so that the wider
 * scales decide there. */
static void fade_noise(struct grain *grain)
{
    for (size_t index = 0; index < field_count(&grain->x); index++) {
        const float x = grain->x.values[index];
        const float y = grain->y.values[index];
        const float trust = (x * x + y * y) / (x * x + y * y + NOISE * NOISE);
        grain->x.values[index] *= trust;
        grain->y.values[index] *= trust;
    }
}

static bool add_wider_scales(struct grain *grain, double blur, struct point flat)
{
    struct grain wider = {0};
    bool ok = blur_grain(grain, blur) && field_copy(&wider.x, &grain->x) &&
              field_copy(&wider.y, &grain->y);
    fade_noise(grain);
    float weight = 1;
    for (int scale = 1; ok && scale < SCALES; scale++) {
        blur *= WIDER;
        weight *= WIDER_WEIGHT;
        ok = blur_grain(&wider, blur);
        for (size_t index = 0; index < field_count(&grain->x); index++) {
            grain->x.values[index] += weight * wider.x.values[index] + (float)flat.x / (SCALES - 1);
            grain->y.values[index] += weight * wider.y.values[index] + (float)flat.y / (SCALES - 1);
        }
    }
    grain_free(&wider);
    return ok;
}

bool grain_find(struct grain *grain, const struct field *darkness, double blur,
                struct point flat_direction)
{
    struct field smooth;
    *grain = (struct grain){0};
    const bool ok = field_resample(&smooth, darkness, CELL) && field_blur(&smooth, SMOOTHING) &&
                    field_copy(&grain->x, &smooth) && field_copy(&grain->y, &smooth);
    if (ok) {
        square_slopes(grain, &smooth);
    }
    field_free(&smooth);
    const struct point flat = flat_direction;
    const struct point doubled = {flat.x * flat.x - flat.y * flat.y, 2 * flat.x * flat.y};
    return ok && add_wider_scales(grain, blur, point_scale(doubled, FLAT));
}

void grain_free(struct grain *grain)
{
    field_free(&grain->x);
    field_free(&grain->y);
}

struct point grain_at(const struct grain *grain, struct point at, struct point heading)
{
    const struct point doubled = {field_sample(&grain->x, at), field_sample(&grain->y, at)};
    const double length = point_length(doubled);
    if (length == 0) {
        return heading;
    }
    const struct point along =
        point_normalize(doubled.x > 0 ? (struct point){length + doubled.x, doubled.y}
                                      : (struct point){doubled.y, length - doubled.x});
    return point_dot(along, heading) < 0 ? point_scale(along, -1) : along;
}
