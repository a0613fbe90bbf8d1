#include "input/job/carve_keys.h"

const char *const tip_names[] = {"flat", "ball", "v", NULL};

static bool settle_tip(const struct tree_node *map, struct cut_settings *cut,
                       struct diagnostics *diagnostics)
{
    const bool has_angle = cut->angle_degrees > 0;
    if (has_angle && cut->tip == TIP_FLAT && tree_find(map, "tip") == NULL) {
        cut->tip = TIP_V;
    }
    if (has_angle != (cut->tip == TIP_V)) {
        return FAIL_AT(diagnostics, map->place, "%s",
                       has_angle ? "only a tool with \"tip: v\" has an \"angle\""
                                 : "a V bit needs its \"angle\", from flank to flank");
    }
    return cut->tip == TIP_FLAT || cut->tool_mm > 0 ||
           FAIL_AT(diagnostics, map->place,
                   "a ball cutter or a V bit needs its diameter, \"tool\"");
}

bool carve_keys_settle(const struct tree_node *map, struct cut_settings *cut,
                       struct diagnostics *diagnostics)
{
    return settle_tip(map, cut, diagnostics);
}
