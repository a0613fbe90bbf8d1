#include "geom/implicit.h"

#include "geom/zero_set.h"

enum {
    DEEPEST_HALVING = 48,
    PROBES = 3,
    WORK_PER_SAMPLE = 2, /* with the probes that were not kept */
};

/* Of the curve's size. */
#define DEFAULT_TOLERANCE 0x1p-25

/* Of the largest coordinate: a few hundred times the spacing of doubles there. */
#define FINEST_TOLERANCE 0x1p-44

/* Of the window's size. It keeps a curve that touches the window's edge in one piece. */
#define WINDOW_MARGIN 0x1p-34

/* A guide cubic leaves its chord at no more than this slope. */
#define STEEPEST_SLOPE 0.6

/* A curve this many times smaller than its window is traced again, more finely. */
#define RETRACING_RATIO 2

struct sample {
    struct point at;
    struct point tangent;
};

struct tracing {
    const struct polynomial *equation;
    struct box window;
    double tolerance;
    double resolution;
    struct zero_set set;
    ARRAY(struct sample) samples; /* along one branch */
    struct paths *paths;
    size_t work;
};

/* A cubic that is a graph over its chord, so that the distance from it needs no search. */
struct guide {
    struct point from;
    struct point along;
    double length;
    double slopes[2];
    bool is_tangent; /* whether it follows the curve's tangents; if not, it is straight */
};

const char *implicit_fault_text(enum implicit_fault fault)
{
    switch (fault) {
    case IMPLICIT_FINE:
        break;
    case IMPLICIT_CONSTANT:
        return "the equation depends on neither x nor y";
    case IMPLICIT_BAD_WINDOW:
        return "the window needs a width and a height";
    case IMPLICIT_NOT_FINITE:
        return "the equation's values in this window are too large or too small";
    case IMPLICIT_INSEPARABLE:
        return "two branches of the curve lie on top of each other; if the equation has a repeated "
               "factor, such as (x - y)^2, give it only once";
    }
    return "no fault";
}

static struct guide guide_between(const struct sample *from, const struct sample *to)
{
    const struct point chord = point_subtract(to->at, from->at);
    struct guide guide = {from->at, point_normalize(chord), point_length(chord), {0, 0}, false};
    const struct point runs = {point_dot(guide.along, from->tangent),
                               point_dot(guide.along, to->tangent)};
    const struct point rises = {point_cross(guide.along, from->tangent),
                                point_cross(guide.along, to->tangent)};
    if (fabs(rises.x) < fabs(runs.x) * STEEPEST_SLOPE &&
        fabs(rises.y) < fabs(runs.y) * STEEPEST_SLOPE) {
        guide.slopes[0] = rises.x / runs.x;
        guide.slopes[1] = rises.y / runs.y;
        guide.is_tangent = true;
    }
    return guide;
}

/* Whether the guide passes the samples closely and in their order. */
static bool guide_follows(const struct guide *guide, const struct sample *samples, size_t count,
                          double tolerance)
{
    double reached = 0;
    for (size_t index = 0; index < count; index++) {
        const struct point offset = point_subtract(samples[index].at, guide->from);
        reached = clamp(point_dot(offset, guide->along), reached, guide->length);
        const double t = guide->length > 0 ? reached / guide->length : 0;
        const double height =
            reached * (1 - t) * (guide->slopes[0] * (1 - t) - guide->slopes[1] * t);
        const struct point nearest =
            point_add(point_scale(guide->along, reached),
                      point_scale(point_perpendicular(guide->along), height));
        if (!(point_distance_squared(offset, nearest) <= tolerance * tolerance)) {
            return false;
        }
    }
    return true;
}

static struct sample sample_at(const struct tracing *tracing, struct point at)
{
    return (struct sample){at, zero_set_tangent(tracing->equation, at)};
}

static void keep_sample(struct tracing *tracing, struct sample sample)
{
    tracing->work += WORK_PER_SAMPLE;
    if (!ARRAY_PUSH(&tracing->samples, sample)) {
        tracing->paths->failed = true;
    }
}

/* Moves a point onto the link's arc, across the link's axis. It stays if the arc is too close to
 * the side of the box to be found. */
static struct sample probe(const struct tracing *tracing, const struct zero_link *link,
                           struct point near)
{
    struct box segment = link->box;
    if (link->kind == ZERO_LINK_OVER_X) {
        segment.min.x = segment.max.x = near.x;
    } else {
        segment.min.y = segment.max.y = near.y;
    }
    struct point crossings[POLYNOMIAL_HIGHEST_DEGREE];
    const int count = zero_set_crossings(tracing->equation, segment, crossings);
    return sample_at(tracing, count > 0 ? crossings[link->is_upper ? count - 1 : 0] : near);
}

/* Keeps samples after `from` and up to `to`, so dense that guides between them are close. */
static void sample_link(struct tracing *tracing, const struct zero_link *link, struct sample from,
                        struct sample to, int depth)
{
    const struct guide guide = guide_between(&from, &to);
    if (link->kind == ZERO_LINK_SINGULAR || depth == DEEPEST_HALVING || tracing->paths->failed) {
        keep_sample(tracing, to);
        return;
    }
    struct sample probes[PROBES];
    for (int index = 0; index < PROBES; index++) {
        probes[index] =
            probe(tracing, link, point_between(from.at, to.at, (index + 1.0) / (PROBES + 1)));
    }
    if ((guide.is_tangent || guide.length <= tracing->tolerance) &&
        guide_follows(&guide, probes, PROBES, tracing->tolerance / 2)) {
        for (int index = 0; index < PROBES; index++) {
            keep_sample(tracing, probes[index]);
        }
        keep_sample(tracing, to);
        return;
    }
    sample_link(tracing, link, from, probes[PROBES / 2], depth + 1);
    sample_link(tracing, link, probes[PROBES / 2], to, depth + 1);
}

/* Walks the links from a vertex to the end of its branch, and uses them up. */
static void sample_branch(struct tracing *tracing, uint32_t vertex_index)
{
    struct zero_vertex *vertex = &tracing->set.vertices.items[vertex_index];
    struct sample from = sample_at(tracing, vertex->at);
    tracing->samples.count = 0;
    keep_sample(tracing, from);
    for (;;) {
        const bool takes_second = vertex->links[0] == ZERO_SET_NO_LINK;
        const uint32_t link_index = vertex->links[takes_second];
        if (link_index == ZERO_SET_NO_LINK) {
            return;
        }
        const struct zero_link *link = &tracing->set.links.items[link_index];
        vertex->links[takes_second] = ZERO_SET_NO_LINK;
        vertex_index = link->ends[link->ends[0] == vertex_index];
        vertex = &tracing->set.vertices.items[vertex_index];
        vertex->links[vertex->links[0] != link_index] = ZERO_SET_NO_LINK;
        const struct sample to = sample_at(tracing, vertex->at);
        sample_link(tracing, link, from, to, 0);
        from = to;
    }
}

static bool one_guide_spans(const struct tracing *tracing, size_t first, size_t last)
{
    const struct sample *samples = tracing->samples.items;
    const struct guide guide = guide_between(&samples[first], &samples[last]);
    return guide_follows(&guide, samples + first, last - first, tracing->tolerance / 2);
}

/* The stride doubles while one guide still spans the samples, and then halves. */
static size_t farthest_reach(const struct tracing *tracing, size_t first)
{
    size_t last = first + 1;
    bool is_growing = true;
    for (size_t stride = 1; stride > 0; stride = is_growing ? stride * 2 : stride / 2) {
        if (last + stride < tracing->samples.count &&
            one_guide_spans(tracing, first, last + stride)) {
            last += stride;
        } else {
            is_growing = false;
        }
    }
    return last;
}

static struct point kept_in(struct box box, struct point point)
{
    return (struct point){clamp(point.x, box.min.x, box.max.x),
                          clamp(point.y, box.min.y, box.max.y)};
}

static void add_guides(const struct tracing *tracing)
{
    const struct sample *samples = tracing->samples.items;
    paths_move_to(tracing->paths, kept_in(tracing->window, samples[0].at));
    for (size_t first = 0; first + 1 < tracing->samples.count;) {
        const size_t last = farthest_reach(tracing, first);
        const struct guide guide = guide_between(&samples[first], &samples[last]);
        const struct point third = point_scale(guide.along, guide.length / 3);
        const struct point side = point_perpendicular(third);
        paths_cubic_to(
            tracing->paths,
            point_add(samples[first].at, point_add(third, point_scale(side, guide.slopes[0]))),
            point_subtract(samples[last].at, point_add(third, point_scale(side, guide.slopes[1]))),
            kept_in(tracing->window, samples[last].at));
        first = last;
    }
}

/* Branches with ends come first, so that what is left is closed. */
static void add_branches(struct tracing *tracing)
{
    for (int link_count = 1; link_count <= 2; link_count++) {
        for (uint32_t index = 0; index < tracing->set.vertices.count; index++) {
            const uint32_t *links = tracing->set.vertices.items[index].links;
            if ((links[0] != ZERO_SET_NO_LINK) + (links[1] != ZERO_SET_NO_LINK) != link_count) {
                continue;
            }
            sample_branch(tracing, index);
            if (tracing->paths->failed) {
                return;
            }
            /* So short a branch is an isolated point, or only cuts a corner of the margin. */
            struct box extent = BOX_EMPTY;
            for (size_t sample = 0; sample < tracing->samples.count; sample++) {
                extent = box_include(extent, tracing->samples.items[sample].at);
            }
            if (point_length(box_size(extent)) > tracing->resolution) {
                add_guides(tracing);
            }
        }
    }
}

static double longer_side(struct box box)
{
    return greater(box_size(box).x, box_size(box).y);
}

static struct point largest_coordinates(struct box box)
{
    return (struct point){greater(-box.min.x, box.max.x), greater(-box.min.y, box.max.y)};
}

static enum implicit_fault trace(struct paths *paths, const struct polynomial *equation,
                                 struct box window, double tolerance, size_t *work)
{
    const double finest = point_length(largest_coordinates(window)) * FINEST_TOLERANCE;
    struct tracing tracing = {.equation = equation,
                              .window = window,
                              .tolerance = greater(tolerance, finest),
                              .paths = paths};
    /* Unequal, so that no diagonal passes through a corner. */
    const double margin = greater(longer_side(window) * WINDOW_MARGIN, finest / 8);
    const struct box searched = {{window.min.x - margin, window.min.y - margin * 1.37},
                                 {window.max.x + margin * 1.61, window.max.y + margin * 1.19}};
    /* Branches are told apart finely even if few steps will show them, and more finely still for a
     * small tolerance, unless they cling to each other too closely for that. */
    const double coarsest = 2 * greater(finest, longer_side(window) * DEFAULT_TOLERANCE);
    tracing.resolution = lesser(2 * tracing.tolerance, coarsest);
    enum zero_set_outcome outcome =
        zero_set_find(&tracing.set, equation, searched, tracing.resolution);
    if (outcome == ZERO_SET_INSEPARABLE && tracing.resolution < coarsest) {
        tracing.work += tracing.set.box_count;
        zero_set_free(&tracing.set);
        outcome = zero_set_find(&tracing.set, equation, searched, coarsest);
    }
    if (outcome == ZERO_SET_FOUND) {
        add_branches(&tracing);
    }
    if (work != NULL) {
        *work += tracing.work + tracing.set.box_count;
    }
    paths->failed = paths->failed || outcome == ZERO_SET_NO_MEMORY;
    zero_set_free(&tracing.set);
    ARRAY_FREE(&tracing.samples);
    return outcome == ZERO_SET_INSEPARABLE ? IMPLICIT_INSEPARABLE : IMPLICIT_FINE;
}

enum implicit_fault paths_add_implicit(struct paths *paths, const struct polynomial *equation,
                                       struct box window, double tolerance, size_t *work)
{
    const struct point size = box_size(window);
    if (!(size.x > 0 && size.y > 0) || !isnormal(point_dot(size, size))) {
        return IMPLICIT_BAD_WINDOW;
    }
    struct polynomial trimmed = *equation;
    polynomial_trim(&trimmed);
    if (trimmed.degree == 0) {
        return IMPLICIT_CONSTANT;
    }
    const double variation = polynomial_variation(&trimmed, largest_coordinates(window));
    if (!isnormal(variation * variation) || !isfinite(trimmed.terms[0][0])) {
        return IMPLICIT_NOT_FINITE;
    }
    if (tolerance > 0) {
        return trace(paths, &trimmed, window, tolerance, work);
    }
    const size_t first_stroke = paths->strokes.count;
    const enum implicit_fault fault =
        trace(paths, &trimmed, window, longer_side(window) * DEFAULT_TOLERANCE, work);
    struct box bounds = BOX_EMPTY;
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        bounds = box_union(bounds, path_bounds(paths_get(paths, index)));
    }
    if (box_is_empty(bounds) || longer_side(bounds) * RETRACING_RATIO > longer_side(window)) {
        return fault;
    }
    paths_truncate(paths, first_stroke);
    return trace(paths, &trimmed, window, longer_side(bounds) * DEFAULT_TOLERANCE, work);
}
