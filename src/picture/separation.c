/* Where the strokes of the pens fall independently, each leaves 1 - coverage * absorption of a
 * channel's light. The coverages are solved for a lattice of colours, and interpolated. */
#include "picture/separation.h"

#include "picture/darkness.h"

enum {
    CHANNELS = 3,
    LATTICE_STEPS = 16,
    LATTICE_SIDE = LATTICE_STEPS + 1,
    LATTICE_POINTS = LATTICE_SIDE * LATTICE_SIDE * LATTICE_SIDE,
    SWEEPS = 60,
};

/* Of two mixes that look the same, this picks the one with less ink: black, and not three colours.
 */
#define INK_COST 0.002
/* But black strokes look harsh in a light tint, such as skin, and cost more there. */
#define HARSHNESS 0.18
/* By the darkness of the lightest channel: from the first, the colours give way to black; from the
 * second, there is only black. Both are planes of the lattice. */
#define DUSK 0.6875
#define NEAR_BLACK 0.8125
/* A pen counts as black if it takes this much of every channel. */
#define BLACK_PEN 0.75

/* The pens, darkest first. */
struct inks {
    uint32_t count;
    double absorption[MOST_PEN_COLORS][CHANNELS];
};

static double least_of(const double values[CHANNELS])
{
    return lesser(values[0], lesser(values[1], values[2]));
}

/* With the other pens as they are. The eye heeds green most. */
static double best_coverage(const struct inks *inks, const double *coverage, uint32_t pen,
                            const double darkness[CHANNELS], double cost)
{
    static const double weights[CHANNELS] = {0.33, 0.45, 0.22};
    double wanted = 0;
    double effect = 0;
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        double light = 1;
        for (uint32_t other = 0; other < inks->count; other++) {
            light *= other == pen ? 1 : 1 - coverage[other] * inks->absorption[other][channel];
        }
        const double taken = light * inks->absorption[pen][channel];
        wanted += weights[channel] * taken * (light - 1 + darkness[channel]);
        effect += weights[channel] * taken * taken;
    }
    return effect > 0 ? clamp((wanted - cost) / effect, 0, 1) : 0;
}

static double solve(const struct inks *inks, const double darkness[CHANNELS], uint32_t pen)
{
    double coverage[MOST_PEN_COLORS] = {0};
    const double black_alone = best_coverage(inks, coverage, 0, darkness, 0);
    const bool has_black = least_of(inks->absorption[0]) >= BLACK_PEN;
    coverage[0] = has_black ? least_of(darkness) : 0;
    const double chroma =
        greater(darkness[0], greater(darkness[1], darkness[2])) - least_of(darkness);
    const double black_cost =
        HARSHNESS * clamp(chroma - 0.07, 0, 0.25) * greater(1 - 2 * least_of(darkness), 0);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (uint32_t step = 1; step <= inks->count; step++) {
            const uint32_t next = step % inks->count;
            coverage[next] = best_coverage(inks, coverage, next, darkness,
                                           has_black && next == 0 ? black_cost : INK_COST);
        }
    }
    const double night =
        has_black ? clamp((least_of(darkness) - DUSK) / (NEAR_BLACK - DUSK), 0, 1) : 0;
    return (1 - night) * coverage[pen] + (pen == 0 ? night * black_alone : 0);
}

/* A point is solved when it is first needed, and until then is negative. */
struct lattice {
    struct inks inks;
    uint32_t pen;
    float coverage[LATTICE_POINTS];
};

static void start_lattice(struct lattice *lattice, const struct pen_colors *colors, uint32_t color)
{
    lattice->inks = (struct inks){.count = colors->count};
    lattice->pen = pen_colors_rank(colors, color);
    for (uint32_t index = 0; index < colors->count; index++) {
        const uint32_t pen = colors->items[index];
        for (size_t channel = 0; channel < CHANNELS; channel++) {
            lattice->inks.absorption[pen_colors_rank(colors, pen)][channel] =
                1 - (pen >> (16 - 8 * channel) & 0xFF) / 255.0;
        }
    }
    for (size_t index = 0; index < LATTICE_POINTS; index++) {
        lattice->coverage[index] = -1;
    }
}

static float lattice_point(struct lattice *lattice, size_t index)
{
    if (lattice->coverage[index] < 0) {
        const size_t steps[CHANNELS] = {index % LATTICE_SIDE, index / LATTICE_SIDE % LATTICE_SIDE,
                                        index / LATTICE_SIDE / LATTICE_SIDE};
        const double darkness[CHANNELS] = {(double)steps[0] / LATTICE_STEPS,
                                           (double)steps[1] / LATTICE_STEPS,
                                           (double)steps[2] / LATTICE_STEPS};
        lattice->coverage[index] = (float)solve(&lattice->inks, darkness, lattice->pen);
    }
    return lattice->coverage[index];
}

/* Within tetrahedra that share the cube's grey diagonal, so that a grey takes on no colour. */
static float interpolate(struct lattice *lattice, const struct field channels[CHANNELS],
                         size_t cell)
{
    static const size_t strides[CHANNELS] = {1, LATTICE_SIDE, (size_t)LATTICE_SIDE * LATTICE_SIDE};
    double rests[CHANNELS];
    size_t corner = 0;
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        const double place = clamp((double)channels[channel].values[cell], 0, 1) * LATTICE_STEPS;
        const size_t step = (size_t)lesser(place, LATTICE_STEPS - 1);
        rests[channel] = place - (double)step;
        corner += step * strides[channel];
    }
    float value = lattice_point(lattice, corner);
    for (size_t edge = 0; edge < CHANNELS; edge++) {
        size_t largest = rests[1] > rests[0] ? 1 : 0;
        largest = rests[2] > rests[largest] ? 2 : largest;
        value += (float)rests[largest] * (lattice_point(lattice, corner + strides[largest]) -
                                          lattice_point(lattice, corner));
        corner += strides[largest];
        rests[largest] = -1;
    }
    return value;
}

bool picture_separate(const struct picture *picture, struct point size_mm, double finest_mm,
                      struct field *coverage)
{
    struct field channels[CHANNELS] = {{0}};
    const bool ok = picture_darkness(picture, CHANNEL_RED, size_mm, finest_mm, &channels[0]) &&
                    picture_darkness(picture, CHANNEL_GREEN, size_mm, finest_mm, &channels[1]) &&
                    picture_darkness(picture, CHANNEL_BLUE, size_mm, finest_mm, &channels[2]) &&
                    field_copy(coverage, &channels[0]);
    if (ok) {
        struct lattice lattice;
        start_lattice(&lattice, &picture->colors, picture->color);
        for (size_t cell = 0; cell < field_count(coverage); cell++) {
            coverage->values[cell] = interpolate(&lattice, channels, cell);
        }
    }
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        field_free(&channels[channel]);
    }
    return ok;
}
