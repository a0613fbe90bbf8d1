#include "model/cut.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "geom/transform.h"

static const char *tool_kind(const struct cut_settings *cut)
{
    static const char *const kinds[] = {
        [CUT_NONE] = "pen",      [CUT_ENGRAVE] = "cutter", [CUT_PROFILE] = "cutter",
        [CUT_POCKET] = "cutter", [CUT_DRILL] = "drill",    [CUT_KNIFE] = "knife",
        [CUT_LASER] = "laser",   [CUT_VCARVE] = "cutter",  [CUT_RELIEF] = "cutter",
    };
    if (cut->tip != TIP_FLAT) {
        return cut->tip == TIP_BALL ? "ball cutter" : "V bit";
    }
    return cut->operation == CUT_DRILL && cut->drills_with_cutter ? "cutter"
                                                                  : kinds[cut->operation];
}

double cut_flank_spread(const struct cut_settings *cut)
{
    const struct point flank = transform_rotation(cut->angle_degrees / 2).x_axis;
    return flank.y / flank.x;
}

bool cuts_share_tool(const struct cut_settings *first, const struct cut_settings *second)
{
    if (strcmp(first->tool_label, second->tool_label) != 0) {
        return false;
    }
    if (cut_is_milling(first) && cut_is_milling(second)) {
        const bool are_alike = (first->operation == CUT_DRILL) == (second->operation == CUT_DRILL);
        return first->tip == second->tip &&
               (first->tip != TIP_V || first->angle_degrees == second->angle_degrees) &&
               first->tool_mm == second->tool_mm && (are_alike || first->tool_mm > 0);
    }
    /* A laser also draws the layers that have no `cut`. */
    const bool first_is_plain = first->operation == CUT_NONE || first->operation == CUT_LASER;
    const bool second_is_plain = second->operation == CUT_NONE || second->operation == CUT_LASER;
    return first->operation == second->operation || (first_is_plain && second_is_plain);
}

const char *cut_tool_name(char text[TOOL_NAME_CAPACITY], const struct cut_settings *cut)
{
    char diameter[NUMBER_CAPACITY];
    number_format(diameter, cut->tool_mm, 3);
    if (cut->tip == TIP_V) {
        char angle[NUMBER_CAPACITY];
        number_format(angle, cut->angle_degrees, 1);
        (void)snprintf(text, TOOL_NAME_CAPACITY, "the %.20s mm %.10s degree %s", diameter, angle,
                       tool_kind(cut));
    } else if (cut_is_milling(cut) && cut->tool_mm > 0) {
        (void)snprintf(text, TOOL_NAME_CAPACITY, "the %.20s mm %s", diameter, tool_kind(cut));
    } else {
        (void)snprintf(text, TOOL_NAME_CAPACITY, "the %s", tool_kind(cut));
    }
    const size_t used = strlen(text);
    if (cut->tool_label[0] != '\0') {
        (void)snprintf(text + used, TOOL_NAME_CAPACITY - used, " named %s", cut->tool_label);
    }
    return text;
}
