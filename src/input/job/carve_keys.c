#include "input/job/carve_keys.h"

#include "base/number.h"

#define FLOOR(member) offsetof(struct floor_settings, member)
#define PLUG(member) offsetof(struct plug_settings, member)

#define DEFAULT_RIDGE_MM 0.2
#define DEFAULT_V_RAMP_DEGREES 20
#define DEFAULT_GLUE_MM 0.5
#define DEFAULT_GAP_MM 1.5
#define DEFAULT_MARGIN_MM 5
#define DEFAULT_ENGAGEMENT_DEGREES 45
/* In diameters: of the floor's cutter, of the adaptive one, and of a relief's. */
#define LEAST_DEFAULT_MARGIN 1.5
#define DEFAULT_ADAPTIVE_STEP_DOWN 2
#define DEFAULT_RELIEF_FINISH 0.08
#define MOST_FLOOR_PASSES 2000
/* So that the depth which a message allows is accepted as it is printed. */
#define DEPTH_SLACK_MM 0.0005

const char *const tip_names[] = {"flat", "ball", "v", NULL};
const char *const finishing_names[] = {"parallel", "contours", "none", NULL};
const char *const clearing_names[] = {"rings", "adaptive", NULL};

const struct key floor_keys[] = {
    {"tool", read_number, FLOOR(tool_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 200),
     .required = true},
    {"step_down", read_number, FLOOR(step_down_mm), QUANTITY_LENGTH, .range = {0, 1000, true}},
    {"feed", read_number, FLOOR(feed_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.01, 10000)},
    {"plunge", read_number, FLOOR(plunge_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.01, 10000)},
    {"spindle", read_number, FLOOR(spindle_rpm), .range = BETWEEN(0, 200000),
     .given = GIVEN_AT(struct floor_settings, has_spindle)},
    {0},
};

const struct key plug_keys[] = {
    {"glue", read_number, PLUG(glue_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 100)},
    {"gap", read_number, PLUG(gap_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 100)},
    {"margin", read_number, PLUG(margin_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 1000)},
    {0},
};

bool read_floor(const struct key *key, const struct tree_node *node, void *field,
                struct diagnostics *diagnostics)
{
    struct key diameter = floor_keys[0];
    diameter.name = key->name;
    return node->kind == TREE_TEXT ? key_read(&diameter, node, field, diagnostics)
                                   : read_map(key, node, field, diagnostics);
}

bool read_plug(const struct key *key, const struct tree_node *node, void *field,
               struct diagnostics *diagnostics)
{
    struct plug_settings *plug = field;
    *plug = (struct plug_settings){
        .is_given = true, .glue_mm = DEFAULT_GLUE_MM, .gap_mm = DEFAULT_GAP_MM};
    return node->kind == TREE_TEXT ? read_flag(key, node, &plug->is_given, diagnostics)
                                   : read_map(key, node, plug, diagnostics);
}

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

/* From here on, the cut's depth is that of the floor around the plug. */
static bool settle_plug(const struct tree_node *map, struct cut_settings *cut,
                        struct diagnostics *diagnostics)
{
    struct plug_settings *plug = &cut->plug;
    if (cut->depth_mm - cut->start_depth_mm <= plug->glue_mm) {
        return FAIL_AT(
            diagnostics, map->place,
            "a plug needs the \"depth\" of its pocket, which must be more than the %g mm for glue",
            plug->glue_mm);
    }
    if (plug->margin_mm == 0) {
        plug->margin_mm = greater(DEFAULT_MARGIN_MM, LEAST_DEFAULT_MARGIN * cut->floor.tool_mm);
    }
    cut->depth_mm += plug->gap_mm - plug->glue_mm;
    return true;
}

static bool settle_vcarve(const struct tree_node *map, struct cut_settings *cut,
                          struct diagnostics *diagnostics)
{
    if (cut->tip != TIP_V) {
        return FAIL_AT(
            diagnostics, map->place,
            "the operation vcarve needs a V bit: its diameter as \"tool\", and its \"angle\"");
    }
    if (cut->plug.is_given && !settle_plug(map, cut, diagnostics)) {
        return false;
    }
    const double cone_mm = cut->tool_mm / 2 / cut_flank_spread(cut);
    cut->depth_mm = cut->depth_mm > 0 ? cut->depth_mm : cut->start_depth_mm + cone_mm;
    cut->ridge_mm = cut->ridge_mm > 0 ? cut->ridge_mm : DEFAULT_RIDGE_MM;
    cut->ramp_degrees =
        tree_find(map, "ramp_angle") != NULL ? cut->ramp_degrees : DEFAULT_V_RAMP_DEGREES;
    const double drop_mm = cut->depth_mm - cut->start_depth_mm;
    if (drop_mm > cone_mm + DEPTH_SLACK_MM) {
        return FAIL_AT(diagnostics, map->place,
                       "%s goes %g mm into the stock, but the V bit's cone is only %g mm high",
                       cut->plug.is_given ? "with its glue and gap, the plug" : "the carving",
                       drop_mm, number_round(cone_mm, 3));
    }
    return cut->floor.step_down_mm == 0 || drop_mm <= MOST_FLOOR_PASSES * cut->floor.step_down_mm ||
           FAIL_AT(diagnostics, map->place,
                   "the floor's \"step_down\" is over the limit of %d passes", MOST_FLOOR_PASSES);
}

static bool refuse_key(const struct tree_node *map, const char *name, const char *other,
                       struct diagnostics *diagnostics)
{
    const struct tree_node *value = tree_find(map, name);
    return value == NULL ||
           FAIL_AT(diagnostics, value->place, "\"%s\" does not apply %s", name, other);
}

static bool settle_pocket(const struct tree_node *map, struct cut_settings *cut,
                          struct diagnostics *diagnostics)
{
    const bool is_adaptive = cut->clearing == CLEARING_ADAPTIVE;
    const char *other = is_adaptive ? "to adaptive clearing" : "to rest machining";
    if (!is_adaptive &&
        !refuse_key(map, "engagement", "without \"clearing: adaptive\"", diagnostics)) {
        return false;
    }
    if (!is_adaptive && !cut->rest.is_given) {
        return true;
    }
    if (cut->tip != TIP_FLAT) {
        return FAIL_AT(diagnostics, map->place, "only a flat tool is suited %s", other);
    }
    if (is_adaptive &&
        !refuse_key(map, "dogbones", "to adaptive clearing; add a pocket with \"rest\"",
                    diagnostics)) {
        return false;
    }
    if (is_adaptive && cut->engagement_degrees == 0) {
        cut->engagement_degrees = DEFAULT_ENGAGEMENT_DEGREES;
    }
    if (is_adaptive && cut->step_down_mm == 0) {
        cut->step_down_mm = DEFAULT_ADAPTIVE_STEP_DOWN * cut->tool_mm;
    }
    return refuse_key(map, "finish", other, diagnostics) &&
           (!is_adaptive || (refuse_key(map, "stepover", other, diagnostics) &&
                             (!cut->rest.is_given || refuse_key(map, "rest", other, diagnostics))));
}

static bool settle_relief(const struct tree_node *map, struct cut_settings *cut,
                          struct diagnostics *diagnostics)
{
    const struct relief_settings *relief = &cut->relief;
    if (tree_find(map, "finish") == NULL) {
        cut->finish_mm = DEFAULT_RELIEF_FINISH * cut->tool_mm;
    }
    if (cut->allowance_mm < 0) {
        return FAIL_AT(diagnostics, map->place, "a relief's \"allowance\" cannot be negative");
    }
    return !relief->has_roughing || relief->roughs || relief->finishing != FINISHING_NONE ||
           FAIL_AT(diagnostics, map->place, "a relief needs \"roughing\" or \"finishing\"");
}

bool carve_keys_settle(const struct tree_node *map, struct cut_settings *cut,
                       struct diagnostics *diagnostics)
{
    return settle_tip(map, cut, diagnostics) &&
           (cut->operation != CUT_VCARVE || settle_vcarve(map, cut, diagnostics)) &&
           (cut->operation != CUT_RELIEF || settle_relief(map, cut, diagnostics)) &&
           (cut->operation != CUT_POCKET || settle_pocket(map, cut, diagnostics));
}
