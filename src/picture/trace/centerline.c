#include "picture/trace/centring.h"
#include "picture/trace/curves.h"
#include "picture/trace/marks.h"
#include "picture/trace/passage.h"
#include "picture/trace/trace.h"

/* In widths of the picture's usual line. */
#define DEFAULT_SPECK 0.55
#define DEFAULT_MAX_WIDTH 4.0
#define LARGEST_PINHOLE 0.35

struct liner {
    struct marks marks;
    struct skeleton skeleton;
    double radius; /* of the usual line */
    struct port *ports;
    struct point_chain chain;
    struct curve_maker maker;
};

static double disc_area(double diameter)
{
    return M_PI / 4 * diameter * diameter;
}

static bool find_skeleton(struct liner *liner, const struct style_input *input)
{
    const struct trace_settings *settings = &input->settings.trace;
    const double cell_mm = field_cell_mm(input->darkness).x;
    struct field *excess = &liner->marks.excess;
    struct mask mask;
    bool is_found =
        mask_create(&mask, excess) && mask_clean(&mask, excess, 0, liner->marks.sure_excess, 2);
    if (is_found) {
        mask_measure(&mask);
        liner->radius = mask_usual_radius(&mask, excess);
        const double width = 2 * liner->radius;
        const double speck =
            settings->has_speck ? settings->speck_mm / cell_mm : DEFAULT_SPECK * width;
        const double max_width = settings->max_width_mm > 0 ? settings->max_width_mm / cell_mm
                                                            : DEFAULT_MAX_WIDTH * width + 2;
        is_found = mask_clean(&mask, excess, disc_area(speck),
                              settings->has_speck ? 0 : liner->marks.sure_excess,
                              clamp(disc_area(LARGEST_PINHOLE * width), 2, 200));
        mask_hollow(&mask, excess, greater(max_width / 2, 2), clamp(max_width / 3, 1.5, width));
    }
    is_found = is_found && skeleton_find(&liner->skeleton, &mask, &liner->marks) &&
               centre_skeleton(&liner->skeleton, excess);
    mask_free(&mask);
    return is_found;
}

/* Adds a branch from the port where the stroke enters it, and the way on to the next. */
static void add_branch(struct liner *liner, uint32_t entry)
{
    const struct branch *branch = &liner->skeleton.branches.items[entry / 2];
    struct port *from = &liner->ports[entry];
    struct port *to = &liner->ports[entry ^ 1];
    if (from->has_goal) {
        point_chain_add(&liner->chain, from->goal, true);
    }
    for (size_t index = 0; index < branch->count; index++) {
        point_chain_add(&liner->chain, branch_point(branch, entry % 2, index)->at, false);
    }
    if (to->has_goal) {
        point_chain_add(&liner->chain, to->goal, true);
    } else if (to->partner != NO_PORT) {
        const struct port *next = &liner->ports[to->partner];
        for (size_t step = 1; step < passage_steps(to, next); step++) {
            point_chain_add(&liner->chain, passage_point(to, next, step), false);
        }
    }
    from->is_dropped = to->is_dropped = true;
}

static void add_stroke(struct liner *liner, uint32_t start)
{
    uint32_t entry = start;
    double radii = 0;
    double count = 0;
    liner->chain.count = 0;
    do {
        const struct branch *branch = &liner->skeleton.branches.items[entry / 2];
        radii += (double)branch->count * branch_radius(branch);
        count += (double)branch->count;
        add_branch(liner, entry);
        entry = liner->ports[entry ^ 1].partner;
    } while (entry != NO_PORT && entry != start);
    liner->chain.is_closed = entry == start || liner->skeleton.branches.items[start / 2].is_ring;
    const double radius = radii / count;
    const double jitter = liner->marks.jitter;
    curve_maker_add(&liner->maker, &liner->chain,
                    (struct curve_rules){.rounding = 1.5 + radius,
                                         .corner_gap = 0.7 + 0.38 * radius,
                                         .ripple = 12 * jitter + 1.5 * radius,
                                         .tolerance = 0.7 * jitter + 0.04 * radius,
                                         .ink = &liner->marks.excess});
}

/* Strokes with ends come first, so that what is left goes round. */
static void add_strokes(struct liner *liner)
{
    for (int takes_loops = 0; takes_loops <= 1; takes_loops++) {
        for (uint32_t port = 0; port < 2 * liner->skeleton.branches.count; port++) {
            if (!liner->ports[port].is_dropped &&
                (takes_loops || liner->ports[port].partner == NO_PORT)) {
                add_stroke(liner, port);
            }
        }
    }
}

bool centerline_style(const struct style_input *input, struct paths *paths,
                      struct diagnostics *diagnostics)
{
    struct liner liner = {.maker = {.field = input->darkness, .paths = paths}};
    if (marks_find(input, MARKS_LINES, &liner.marks) && find_skeleton(&liner, input)) {
        liner.ports = junctions_resolve(&liner.skeleton, &liner.marks.excess);
    }
    const bool is_done = liner.ports != NULL;
    if (is_done) {
        add_strokes(&liner);
    }
    free(liner.ports);
    ARRAY_FREE(&liner.chain);
    curve_maker_free(&liner.maker);
    skeleton_free(&liner.skeleton);
    field_free(&liner.marks.excess);
    return is_done || FAIL_MEMORY(diagnostics);
}
