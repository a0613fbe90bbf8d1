#include "input/job/cut_keys.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "input/job/carve_keys.h"
#include "model/cut.h"

#define CUT(member) offsetof(struct cut_settings, member)
#define TABS(member) offsetof(struct tab_settings, member)
#define CHOICE(member) offsetof(struct contour_choice, member)

#define TAB_PLACE_SLACK_MM 5
#define SMALLEST_LEAD_MM 0.2
#define DEFAULT_RAMP_DEGREES 5
#define DEFAULT_BLADE_OFFSET_MM 0.25
#define DEFAULT_OVERCUT_MM 1
#define DEFAULT_TAB_WIDTH_MM 4
#define DEFAULT_TAB_HEIGHT_MM 1.5
/* Shares of the tool's diameter. */
#define DEFAULT_STEP_DOWN 0.5
#define DEFAULT_STEPOVER 0.4
#define DEFAULT_FINISHING_STEPOVER 0.1
#define LEAST_STEPOVER 0.02
#define MOST_STEPOVER 0.9

enum {
    DEFAULT_TAB_COUNT = 4,
    MOST_DEPTH_PASSES = 2000
};

/* Reads "40%". False if the text is anything else. */
static bool parse_percentage(const struct tree_node *node, double *percent)
{
    const char *rest = node->kind == TREE_TEXT ? number_parse(node->text, percent) : NULL;
    return rest != NULL && strcmp(rest + strspn(rest, " "), "%") == 0;
}

static bool read_power(const struct key *key, const struct tree_node *node, void *field,
                       struct diagnostics *diagnostics)
{
    double *percent = field;
    if (!parse_percentage(node, percent) && !read_number(key, node, percent, diagnostics)) {
        return false;
    }
    return (*percent > 0 && *percent <= 100) ||
           FAIL_MISMATCH(key->name, node, "a percentage above 0 and up to 100", diagnostics);
}

/* A percentage is of the tool, which may come later in the map, so read_cut sees to that. */
static bool read_stepover(const struct key *key, const struct tree_node *node, void *field,
                          struct diagnostics *diagnostics)
{
    return parse_percentage(node, field) || read_number(key, node, field, diagnostics);
}

static bool means_drawn_points(const struct tree_node *node)
{
    return node->kind == TREE_TEXT && strcasecmp(node->text, "points") == 0;
}

/* The places themselves go among the layer's shapes, once those have been read. */
static bool read_tab_places(const struct key *key, const struct tree_node *node, void *field,
                            struct diagnostics *diagnostics)
{
    *(bool *)field = true;
    return means_drawn_points(node) || (node->kind == TREE_LIST && node->count > 0) ||
           FAIL_MISMATCH(key->name, node, "a list of points, or the word points", diagnostics);
}

static const struct key tab_keys[] = {
    {"count", read_count, TABS(count), .range = BETWEEN(0, 1000)},
    {"spacing", read_number, TABS(spacing_mm), QUANTITY_LENGTH, .range = BETWEEN(1, 100000)},
    {"width", read_number, TABS(width_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 1000)},
    {"height", read_number, TABS(height_mm), QUANTITY_LENGTH, .range = BETWEEN(0.01, 1000)},
    {"holes", read_flag, .offset = TABS(in_holes)},
    {"at", read_tab_places, TABS(at_points), .quantity = QUANTITY_LENGTH},
    {0},
};

/* A map, or just the count. */
static bool read_tabs(const struct key *key, const struct tree_node *node, void *field,
                      struct diagnostics *diagnostics)
{
    struct tab_settings *tabs = field;
    *tabs = (struct tab_settings){.count = DEFAULT_TAB_COUNT, .width_mm = DEFAULT_TAB_WIDTH_MM};
    return node->kind == TREE_TEXT ? read_count(key, node, &tabs->count, diagnostics)
                                   : read_map(key, node, tabs, diagnostics);
}

bool cut_add_tab_places(const struct tree_node *cut, struct drawing *drawing,
                        struct diagnostics *diagnostics)
{
    const struct tree_node *node = tree_find(tree_find(cut, "tabs"), "at");
    if (node == NULL || means_drawn_points(node)) {
        return true;
    }
    struct layer *layer = &ARRAY_LAST(&drawing->layers);
    const struct box bounds = paths_bounds(&layer->paths);
    struct points places = {0};
    const struct key key = {"at", read_points, .quantity = QUANTITY_LENGTH};
    const bool is_read = key_read(&key, node, &places, diagnostics) &&
                         drawing_start_shape(drawing, layer, (struct shape){0}, diagnostics);
    for (size_t index = 0; index < places.count && is_read; index++) {
        /* A place just beside the part must not add to the extent, by which the part is placed. */
        const struct point at = places.items[index];
        const struct point within = {clamp(at.x, bounds.min.x, bounds.max.x),
                                     clamp(at.y, bounds.min.y, bounds.max.y)};
        paths_move_to(&layer->paths, point_distance(at, within) < TAB_PLACE_SLACK_MM ? within : at);
    }
    free(places.items);
    return is_read && paths_check(&layer->paths, diagnostics);
}

static const char *const contour_kind_names[] = {"all",    "circles", "points",   "open",
                                                 "closed", "holes",   "outlines", NULL};

static const struct key choice_keys[] = {
    {"kind", read_choice, CHOICE(kind), .choices = contour_kind_names},
    {"under", read_number, CHOICE(under_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"over", read_number, CHOICE(over_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {0},
};

/* A map, or just the kind. */
static bool read_contour_choice(const struct key *key, const struct tree_node *node, void *field,
                                struct diagnostics *diagnostics)
{
    *(struct contour_choice *)field = (struct contour_choice){.is_given = true};
    struct key kind = choice_keys[0];
    kind.name = key->name;
    return node->kind == TREE_TEXT ? key_read(&kind, node, field, diagnostics)
                                   : read_map(key, node, field, diagnostics);
}

/* From CUT_ENGRAVE on. */
static const char *const operation_names[] = {"engrave", "profile", "pocket", "drill", "knife",
                                              "laser",   "vcarve",  "relief", NULL};
static const char *const side_names[] = {"outside", "inside", NULL};
static const char *const direction_names[] = {"climb", "conventional", NULL};
static const char *const entry_names[] = {"ramp", "helix", "plunge", NULL};

static bool read_operation(const struct key *key, const struct tree_node *node, void *field,
                           struct diagnostics *diagnostics)
{
    unsigned choice = 0;
    const bool is_read = read_choice(key, node, &choice, diagnostics);
    *(enum cut_operation *)field = CUT_ENGRAVE + choice;
    return is_read;
}

const struct key cut_keys[] = {
    {"operation", read_operation, CUT(operation), .choices = operation_names, .required = true},
    {"tool", read_number, CUT(tool_mm), QUANTITY_LENGTH, .range = BETWEEN(0.01, 200)},
    {"tip", read_choice, CUT(tip), .choices = tip_names},
    {"angle", read_number, CUT(angle_degrees), QUANTITY_ANGLE, .range = BETWEEN(10, 160)},
    {"kerf", read_number, CUT(tool_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 10)},
    {"depth", read_number, CUT(depth_mm), QUANTITY_LENGTH, .range = {0, 1000, true}},
    {"start_depth", read_number, CUT(start_depth_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 1000)},
    {"allowance", read_number, CUT(allowance_mm), QUANTITY_LENGTH, .range = BETWEEN(-100, 100)},
    {"step_down", read_number, CUT(step_down_mm), QUANTITY_LENGTH, .range = {0, 1000, true}},
    {"peck", read_number, CUT(step_down_mm), QUANTITY_LENGTH, .range = {0, 1000, true}},
    {"stepover", read_stepover, CUT(stepover_mm), QUANTITY_LENGTH, .range = POSITIVE},
    {"finish", read_number, CUT(finish_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 100)},
    {"side", read_choice, CUT(side), .choices = side_names,
     .given = GIVEN_AT(struct cut_settings, has_side)},
    {"direction", read_choice, CUT(direction), .choices = direction_names},
    {"entry", read_choice, CUT(entry), .choices = entry_names},
    {"ramp_angle", read_number, CUT(ramp_degrees), QUANTITY_ANGLE, .range = BETWEEN(0.5, 60)},
    {"tabs", read_tabs, CUT(tabs), .range = BETWEEN(0, 1000), .keys = tab_keys},
    {"dogbones", read_flag, .offset = CUT(dogbones)},
    {"lead_in", read_number, CUT(lead_in_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 100)},
    {"lead_out", read_number, CUT(lead_out_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 100)},
    {"back_and_forth", read_flag, .offset = CUT(back_and_forth)},
    {"only", read_contour_choice, CUT(only), .keys = choice_keys},
    {"except", read_contour_choice, CUT(except), .keys = choice_keys},
    {"clearing", read_choice, CUT(clearing), .choices = clearing_names},
    {"engagement", read_number, CUT(engagement_degrees), QUANTITY_ANGLE, .range = BETWEEN(15, 90)},
    {"rest", read_flag, .offset = CUT(rest.is_given)},
    {"floor", read_floor, CUT(floor), .keys = floor_keys},
    {"ridge", read_number, CUT(ridge_mm), QUANTITY_LENGTH, .range = BETWEEN(0.02, 10)},
    {"plug", read_plug, CUT(plug), .keys = plug_keys},
    {"roughing", read_flag, CUT(relief.roughs),
     .given = GIVEN_AT(struct cut_settings, relief.has_roughing)},
    {"finishing", read_choice, CUT(relief.finishing), .choices = finishing_names},
    {"pass_angle", read_number, CUT(relief.pass_degrees), .quantity = QUANTITY_ANGLE},
    {"skip_open", read_flag, .offset = CUT(skip_open)},
    {"feed", read_number, CUT(feed_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.01, 10000)},
    {"plunge", read_number, CUT(plunge_mm_s), QUANTITY_SPEED, .range = BETWEEN(0.01, 10000)},
    {"safe_height", read_number, CUT(safe_height_mm), QUANTITY_LENGTH, .range = BETWEEN(0.1, 1000)},
    {"spindle", read_number, CUT(spindle_rpm), .range = BETWEEN(0, 200000),
     .given = GIVEN_AT(struct cut_settings, has_spindle)},
    {"spin_up", read_number, CUT(spin_up_s), QUANTITY_DURATION, .range = BETWEEN(0, 120),
     .given = GIVEN_AT(struct cut_settings, has_spin_up)},
    {"offset", read_number, CUT(blade_offset_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 20)},
    {"overcut", read_number, CUT(overcut_mm), QUANTITY_LENGTH, .range = BETWEEN(0, 100)},
    {"power", read_power, CUT(power_percent), .range = POSITIVE},
    {"passes", read_count, CUT(passes), .range = BETWEEN(1, 1000)},
    {0},
};

enum operations {
    ENGRAVE = 1 << CUT_ENGRAVE,
    PROFILE = 1 << CUT_PROFILE,
    POCKET = 1 << CUT_POCKET,
    DRILL = 1 << CUT_DRILL,
    KNIFE = 1 << CUT_KNIFE,
    LASER = 1 << CUT_LASER,
    VCARVE = 1 << CUT_VCARVE,
    RELIEF = 1 << CUT_RELIEF,
    MILLING = ENGRAVE | PROFILE | POCKET | DRILL | VCARVE | RELIEF,
};

/* A key that would be ignored is an error: whoever wrote it expects a different cut. */
static const struct {
    const char *name;
    unsigned allowed;
    unsigned required;
} key_uses[] = {
    {"tool", MILLING, PROFILE | POCKET | RELIEF},
    {"tip", MILLING, 0},
    {"angle", MILLING, 0},
    {"kerf", LASER, 0},
    {"depth", MILLING | KNIFE, MILLING & ~(VCARVE | RELIEF)},
    {"start_depth", MILLING & ~RELIEF, 0},
    {"allowance", PROFILE | POCKET | VCARVE | RELIEF, 0},
    {"step_down", MILLING, 0},
    {"peck", DRILL, 0},
    {"stepover", POCKET | RELIEF, 0},
    {"finish", PROFILE | POCKET | RELIEF, 0},
    {"side", PROFILE | LASER, 0},
    {"direction", PROFILE | POCKET | VCARVE, 0},
    {"entry", ENGRAVE | PROFILE | POCKET | VCARVE, 0},
    {"ramp_angle", ENGRAVE | PROFILE | POCKET | VCARVE | RELIEF, 0},
    {"tabs", PROFILE, 0},
    {"dogbones", PROFILE | POCKET, 0},
    {"lead_in", PROFILE | POCKET | LASER, 0},
    {"lead_out", PROFILE | POCKET | LASER, 0},
    {"back_and_forth", ENGRAVE, 0},
    {"clearing", POCKET, 0},
    {"engagement", POCKET, 0},
    {"rest", POCKET, 0},
    {"floor", VCARVE, 0},
    {"ridge", VCARVE, 0},
    {"plug", VCARVE, 0},
    {"roughing", RELIEF, 0},
    {"finishing", RELIEF, 0},
    {"pass_angle", RELIEF, 0},
    {"skip_open", PROFILE | POCKET | VCARVE | LASER, 0},
    {"plunge", MILLING, 0},
    {"safe_height", MILLING, 0},
    {"spindle", MILLING, 0},
    {"spin_up", MILLING, 0},
    {"offset", KNIFE, 0},
    {"overcut", KNIFE, 0},
    {"power", LASER, LASER},
    {"passes", KNIFE | LASER, 0},
};

bool cut_takes_key(const struct tree_node *cut, const char *name)
{
    const struct tree_node *node = tree_find(cut, "operation");
    enum cut_operation operation = CUT_NONE;
    if (node == NULL || !read_operation(cut_keys, node, &operation, &(struct diagnostics){0})) {
        return false;
    }
    for (size_t index = 0; index < COUNT_OF(key_uses); index++) {
        if (strcasecmp(key_uses[index].name, name) == 0) {
            return (key_uses[index].allowed & 1U << operation) != 0;
        }
    }
    return true;
}

static bool check_uses(const struct tree_node *map, enum cut_operation operation,
                       struct diagnostics *diagnostics)
{
    const char *operation_name = operation_names[operation - CUT_ENGRAVE];
    for (size_t index = 0; index < COUNT_OF(key_uses); index++) {
        const char *name = key_uses[index].name;
        const struct tree_node *value = tree_find(map, name);
        if (value != NULL && (key_uses[index].allowed & 1U << operation) == 0) {
            return FAIL_AT(diagnostics, value->place, "\"%s\" does not apply to the operation %s",
                           name, operation_name);
        }
        if (value == NULL && (key_uses[index].required & 1U << operation) != 0) {
            return FAIL_AT(diagnostics, map->place, "the operation %s needs \"%s\"", operation_name,
                           name);
        }
    }
    if (operation == CUT_LASER && tree_find(map, "side") != NULL &&
        tree_find(map, "kerf") == NULL) {
        return FAIL_AT(diagnostics, map->place, "a laser's \"side\" needs its \"kerf\"");
    }
    return keys_check_not_both(map, "peck", "step_down", diagnostics);
}

static bool check_leads(const struct tree_node *map, const struct cut_settings *cut,
                        struct diagnostics *diagnostics)
{
    const double radii_mm[] = {cut->lead_in_mm, cut->lead_out_mm};
    for (size_t index = 0; index < COUNT_OF(radii_mm); index++) {
        const char *name = index == 0 ? "lead_in" : "lead_out";
        const char *problem = NULL;
        if (radii_mm[index] < SMALLEST_LEAD_MM) {
            problem = "is the radius of an arc, of at least 0.2 mm";
        } else if (cut->operation == CUT_POCKET && cut->finish_mm == 0) {
            problem = "is for a pocket's last pass along its walls, so it needs \"finish\"";
        } else if (cut->tool_mm == 0) {
            problem = "needs the laser's \"kerf\", which tells the part from the waste";
        }
        if (radii_mm[index] > 0 && problem != NULL) {
            return FAIL_AT(diagnostics, tree_find(map, name)->place, "\"%s\" %s", name, problem);
        }
    }
    return true;
}

static bool settle_stepover(const struct tree_node *map, struct cut_settings *cut,
                            struct diagnostics *diagnostics)
{
    const struct tree_node *given = tree_find(map, "stepover");
    double percent = 0;
    if (given == NULL) {
        const bool finishes =
            cut->operation == CUT_RELIEF && cut->relief.finishing != FINISHING_NONE;
        cut->stepover_mm =
            (finishes ? DEFAULT_FINISHING_STEPOVER : DEFAULT_STEPOVER) * cut->tool_mm;
        return true;
    }
    const double share =
        parse_percentage(given, &percent) ? percent / 100 : cut->stepover_mm / cut->tool_mm;
    cut->stepover_mm = share * cut->tool_mm;
    return (number_round(share, 6) >= LEAST_STEPOVER && number_round(share, 6) <= MOST_STEPOVER) ||
           FAIL_AT(diagnostics, given->place,
                   "\"stepover\" must be from %g%% to %g%% of the tool, which is %g to %g mm",
                   100 * LEAST_STEPOVER, 100 * MOST_STEPOVER, LEAST_STEPOVER * cut->tool_mm,
                   MOST_STEPOVER * cut->tool_mm);
}

static bool settle_milling(const struct tree_node *map, struct cut_settings *cut,
                           struct diagnostics *diagnostics)
{
    if (cut->start_depth_mm > 0 && cut->start_depth_mm >= cut->depth_mm) {
        return FAIL_AT(diagnostics, tree_find(map, "start_depth")->place,
                       "\"start_depth\" must be less than \"depth\": both count from the top of "
                       "the stock");
    }
    if (cut->allowance_mm < 0 && cut_standoff(cut) <= 0) {
        return FAIL_AT(diagnostics, tree_find(map, "allowance")->place,
                       "\"allowance\" must take off less than the tool's radius, %g mm",
                       cut->tool_mm / 2);
    }
    const double thickness_mm = cut->depth_mm - cut->start_depth_mm;
    if (tree_find(map, "entry") == NULL && cut->operation != CUT_PROFILE &&
        cut->operation != CUT_VCARVE) {
        cut->entry = cut->operation == CUT_POCKET ? ENTRY_HELIX : ENTRY_PLUNGE;
    }
    if (cut->step_down_mm == 0) {
        const bool goes_at_once = cut->operation == CUT_DRILL || cut->tool_mm == 0;
        cut->step_down_mm = goes_at_once ? cut->depth_mm : DEFAULT_STEP_DOWN * cut->tool_mm;
    }
    if (cut->tabs.height_mm == 0) {
        cut->tabs.height_mm = lesser(DEFAULT_TAB_HEIGHT_MM, thickness_mm / 2);
    }
    if (cut->depth_mm > MOST_DEPTH_PASSES * cut->step_down_mm) {
        return FAIL_AT(diagnostics, map->place,
                       "a depth of %g mm in steps of %g mm is over the limit of %d passes",
                       cut->depth_mm, cut->step_down_mm, MOST_DEPTH_PASSES);
    }
    if (cut->tabs.height_mm > thickness_mm) {
        return FAIL_AT(diagnostics, map->place, "tabs of %g mm are higher than the cut is deep",
                       cut->tabs.height_mm);
    }
    if (cut->finish_mm > cut->tool_mm / 2) {
        return FAIL_AT(diagnostics, map->place,
                       "\"finish\" is the thickness left for the last pass, at most half the tool");
    }
    return settle_stepover(map, cut, diagnostics);
}

bool read_cut(const struct key *key, const struct tree_node *node, void *field,
              struct diagnostics *diagnostics)
{
    struct cut_settings *cut = field;
    *cut = (struct cut_settings){.line = node->place.line,
                                 .column = node->place.column,
                                 .ramp_degrees = DEFAULT_RAMP_DEGREES,
                                 .blade_offset_mm = DEFAULT_BLADE_OFFSET_MM,
                                 .overcut_mm = DEFAULT_OVERCUT_MM};
    if (!keys_read(cut_keys, key->name, node, cut, diagnostics)) {
        return false;
    }
    if (cut->only.kind == CONTOURS_HOLES && !cut->has_side) {
        cut->side = SIDE_INSIDE;
        cut->has_side = true;
    }
    return check_uses(node, cut->operation, diagnostics) && check_leads(node, cut, diagnostics) &&
           (!cut_is_milling(cut) ||
            (carve_keys_settle(node, cut, diagnostics) && settle_milling(node, cut, diagnostics)));
}
