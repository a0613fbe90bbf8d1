#include "input/job/shape_entry.h"

/* Takes out the jitter between neighbouring points and little else. */
#define DEFAULT_SMOOTHING 1

static bool read_scale(const struct key *key, const struct tree_node *node, void *field,
                       struct diagnostics *diagnostics)
{
    const struct point *scale = field;
    return read_pair(key, node, field, diagnostics) &&
           ((scale->x != 0 && scale->y != 0) || FAIL(diagnostics, "\"scale\" cannot be 0"));
}

static bool read_smoothing(const struct key *key, const struct tree_node *node, void *field,
                           struct diagnostics *diagnostics)
{
    bool is_wanted = false;
    if (!flag_parse(node, &is_wanted)) {
        return read_number(key, node, field, diagnostics);
    }
    *(double *)field = is_wanted ? DEFAULT_SMOOTHING : 0;
    return true;
}

#define ENTRY(member) offsetof(struct shape_entry, member)
#define TRANSFORMS GIVEN_AT(struct shape_entry, is_transformed)

const struct key shape_keys[] = {
    {"scale", read_scale, ENTRY(scale), .given = TRANSFORMS},
    {"rotate", read_number, ENTRY(rotation_degrees), QUANTITY_ANGLE, .given = TRANSFORMS},
    {"translate", read_point, ENTRY(translation_mm), QUANTITY_LENGTH, .given = TRANSFORMS},
    {"fill", read_later, ENTRY(fill), .keys = fill_keys},
    {"repeat", read_repeat, ENTRY(repeat), .keys = repeat_keys},
    {"smooth", read_smoothing, ENTRY(smoothing), .range = NOT_NEGATIVE},
    {0},
};
