/* Of a shape in two forms, the one that is not wanted becomes an area without an inside, which
 * painting removes. */
#include "toolpath/area/area.h"
#include "toolpath/area/shapes.h"

struct seen_forms {
    bool has_dashes;
    bool has_pattern;
    bool has_replaced_pattern;
};

static bool holds_pen(const struct machine *machine)
{
    return machine->pen.lift != LIFT_LASER && machine->spindle.max_rpm == 0;
}

static struct seen_forms choose_in_layer(struct drawing *drawing, const struct layer *layer,
                                         bool draws_dashes, bool draws_patterns)
{
    struct seen_forms seen = {0};
    size_t replaced = SIZE_MAX;
    for (struct layer_shape next = {0}; layer_next_shape(drawing, layer, &next);) {
        struct shape *shape = &drawing->shapes.items[next.index];
        if (shape->role == ROLE_UNDASHED || shape->role == ROLE_DASHES) {
            shape->is_area_only |= draws_dashes == (shape->role == ROLE_UNDASHED);
            seen.has_dashes = true;
        } else if (shape->role == ROLE_PATTERNED_AREA && next.fill.pattern != PATTERN_NONE) {
            replaced = (size_t)next.index + 1;
            seen.has_replaced_pattern = true;
        } else if (shape->role == ROLE_PATTERNED_AREA) {
            /* What lies below shows between the lines, unless the job makes a mask of it. */
            shape->is_filled = shape->is_filled && shape->fill != 0;
        } else if (shape->role == ROLE_PATTERN) {
            shape->is_area_only |= next.index == replaced || !draws_patterns;
            seen.has_pattern |= next.index != replaced;
        }
    }
    return seen;
}

void choose_forms(struct drawing *drawing, const struct machine *machine,
                  struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        const bool is_drawn = layer->settings.cut.operation == CUT_NONE;
        const bool draws_dashes = is_drawn && holds_pen(machine);
        const struct seen_forms seen = choose_in_layer(drawing, layer, draws_dashes, is_drawn);
        if (seen.has_dashes && !draws_dashes) {
            warn_at(diagnostics, NO_PLACE,
                    "layer \"%s\": dashed lines are cut whole; only a pen follows line types",
                    layer->name);
        }
        if (seen.has_pattern && !is_drawn) {
            warn_at(diagnostics, NO_PLACE, "layer \"%s\": hatch patterns are left out of a cut",
                    layer->name);
        }
        if (seen.has_replaced_pattern) {
            warn_at(diagnostics, NO_PLACE,
                    "layer \"%s\": a HATCH gets the job's fill in place of its own pattern",
                    layer->name);
        }
    }
}
