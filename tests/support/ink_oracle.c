#include "support/ink_oracle.h"

#include "support/test.h"

enum {
    CHORDS_IN_A_CURVE = 256,
    SAMPLES_IN_A_CURVE = 37,
};

struct chord {
    double x0, y0, x1, y1;
};

struct chords {
    ARRAY_OF(struct chord);
};

static void evaluate(const struct node *nodes, size_t degree, double t, double *x, double *y)
{
    static const double binomials[4][4] = {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}};
    double total = 0;
    *x = *y = 0;
    for (size_t index = 0; index <= degree; index++) {
        double share =
            binomials[degree][index] * (nodes[index].weight > 0 ? nodes[index].weight : 1);
        for (size_t power = 0; power < degree; power++) {
            share *= power < index ? t : 1 - t;
        }
        *x += share * nodes[index].at.x;
        *y += share * nodes[index].at.y;
        total += share;
    }
    *x /= total;
    *y /= total;
}

static void add_chords(struct chords *chords, const struct node *nodes, size_t degree, int count)
{
    for (int index = 0; index < count; index++) {
        struct chord chord;
        evaluate(nodes, degree, (double)index / count, &chord.x0, &chord.y0);
        evaluate(nodes, degree, (index + 1.0) / count, &chord.x1, &chord.y1);
        assert_true(ARRAY_PUSH(chords, chord));
    }
}

static struct chords cut_up(const struct paths *paths, int per_line, int per_curve)
{
    struct chords chords = {0};
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        const struct node *nodes = paths->nodes.items + paths->strokes.items[stroke].first_node;
        const size_t count = paths->strokes.items[stroke].node_count;
        assert_true(nodes[0].weight == 0 && nodes[count - 1].weight == 0);
        add_chords(&chords, nodes + count - 1, 0, 1);
        for (size_t first = 0, last = 1; last < count; last++) {
            if (nodes[last].weight == 0) {
                assert_true(last - first <= 3);
                add_chords(&chords, nodes + first, last - first,
                           last - first == 1 ? per_line : per_curve);
                first = last;
            }
        }
    }
    return chords;
}

static bool is_near(const struct chord *chord, double x, double y, double distance)
{
    const double dx = chord->x1 - chord->x0;
    const double dy = chord->y1 - chord->y0;
    x -= chord->x0;
    y -= chord->y0;
    if (fabs(x) > fabs(dx) + distance || fabs(y) > fabs(dy) + distance) {
        return false;
    }
    const double t = dx == 0 && dy == 0 ? 0 : (x * dx + y * dy) / (dx * dx + dy * dy);
    return hypot(x - dx * fmin(1, fmax(0, t)), y - dy * fmin(1, fmax(0, t))) <= distance;
}

void assert_ink_within(const struct paths *paths, const struct paths *other, double distance)
{
    struct chords samples = cut_up(paths, SAMPLES_IN_A_CURVE, SAMPLES_IN_A_CURVE);
    struct chords ink = cut_up(other, 1, CHORDS_IN_A_CURVE);
    size_t last = 0; /* the next sample is likely to be near the same chord */
    for (size_t index = 0; index < samples.count; index++) {
        const double x = samples.items[index].x0;
        const double y = samples.items[index].y0;
        size_t tried = 0;
        for (; tried < ink.count && !is_near(&ink.items[last], x, y, distance); tried++) {
            last = last + 1 == ink.count ? 0 : last + 1;
        }
        if (tried == ink.count) {
            fail_msg("no ink within %g of (%.4f, %.4f)", distance, x, y);
        }
        last -= last < 16 ? last : 16;
    }
    ARRAY_FREE(&samples);
    ARRAY_FREE(&ink);
}
