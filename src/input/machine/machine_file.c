#include "input/machine/machine_file.h"

#include <string.h>

#include "base/typing.h"
#include "input/machine/machine_keys.h"
#include "input/machine/profiles.h"
#include "model/pen_lift.h"

/* The range of the integer core. */
#define MOST_STEPS 16777216.0
#define LEAST_JERK_MM_S3 1.0

/* Where a profile stands among those that extend it. */
struct lineage {
    bool is_built_in;
    size_t depth;
    bool wants_version_1;
};

static bool read_profile(struct source *source, struct lineage lineage, struct machine *machine,
                         struct diagnostics *diagnostics);

/* The place of a key's value, or of the map if the value is inherited. */
static struct place place_of(const struct tree_node *map, const char *name)
{
    const struct tree_node *node = tree_find(map, name);
    return node != NULL ? node->place : map->place;
}

static bool check_bed(const struct machine *machine, const struct tree_node *root,
                      struct diagnostics *diagnostics)
{
    const struct point travel = machine->travel_mm;
    const bool is_mixed = machine->kinematics == KINEMATICS_COREXY;
    const double steps =
        greater(machine->steps_per_mm[0] * (is_mixed ? travel.x + travel.y : travel.x),
                machine->steps_per_mm[1] * (is_mixed ? travel.x + travel.y : travel.y));
    if (steps > MOST_STEPS) {
        return FAIL_AT(diagnostics, place_of(root, "steps_per_mm"),
                       "the travel is %.0f steps long, which is over the limit of %.0f", steps,
                       MOST_STEPS);
    }
    if (machine->below_zero_mm.x > travel.x || machine->below_zero_mm.y > travel.y) {
        return FAIL_AT(diagnostics, place_of(root, "below_zero"),
                       "\"below_zero\" is more than the travel");
    }
    if (machine->park_mm.x > travel.x || machine->park_mm.y > travel.y) {
        return FAIL_AT(diagnostics, place_of(root, "park"), "\"park\" is outside the travel");
    }
    return machine->max_step_rate_hz == 0 || machine->max_step_rate_hz >= 1 ||
           FAIL_AT(diagnostics, place_of(root, "max_step_rate"),
                   "\"max_step_rate\" must be at least 1, or 0 for no limit");
}

static bool check_pen(const struct machine *machine, enum lift inherited_lift,
                      const struct tree_node *root, struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &machine->pen;
    const struct tree_node *node = tree_find(root, "pen");
    const struct place place = place_of(root, "pen");
    if (machine_has_own_zero(machine) && pen->lift != LIFT_SERVO) {
        return FAIL_AT(diagnostics, place,
                       "an HP-GL plotter lifts its own pen; use \"extends: hp7475a\", or "
                       "\"pen: {lift: servo, up: 1, down: 0}\"");
    }
    if (pen->lift == LIFT_GCODE) {
        return (pen->up_gcode != NULL && pen->down_gcode != NULL) ||
               FAIL_AT(diagnostics, place, "\"lift: gcode\" needs \"up_gcode\" and \"down_gcode\"");
    }
    if (tree_find(node, "up_gcode") != NULL || tree_find(node, "down_gcode") != NULL) {
        return FAIL_AT(diagnostics, place,
                       "\"up_gcode\" and \"down_gcode\" are only used with \"lift: gcode\"");
    }
    if (pen->lift != inherited_lift &&
        (tree_find(node, "up") == NULL || tree_find(node, "down") == NULL)) {
        return FAIL_AT(diagnostics, place,
                       "another \"lift\" needs its own \"up\" and \"down\": a height is not a "
                       "servo position");
    }
    const bool takes_gcode = machine->controller <= CONTROLLER_LINUXCNC;
    if (pen->lift == LIFT_LASER && (!takes_gcode || pen->up != 0 || pen->down <= 0)) {
        return FAIL_AT(
            diagnostics, place,
            "\"lift: laser\" needs a G-code controller, \"up: 0\" and a \"down\" above 0");
    }
    if (pen->lift == LIFT_SERVO && (pen->up < 0 || pen->down < 0)) {
        return FAIL_AT(diagnostics, place, "a servo position cannot be negative");
    }
    return pen->up != pen->down ||
           FAIL_AT(diagnostics, place, "\"up\" and \"down\" are equal, so the pen would not lift");
}

/* What was measured for one lift, or from one paper height, says nothing about another. */
static bool settle_clearance(struct machine *machine, const struct pen_lift *base,
                             const struct tree_node *root, struct diagnostics *diagnostics)
{
    struct pen_lift *pen = &machine->pen;
    const struct tree_node *node = tree_find(root, "pen");
    const bool is_other_lift = pen->lift != base->lift || pen->servo != base->servo;
    pen->has_lag &= !is_other_lift || tree_find(node, "lag") != NULL;
    if (pen->has_clear && tree_find(node, "clear") == NULL &&
        (is_other_lift || pen->down != base->down)) {
        warn_at(diagnostics, place_of(root, "pen"),
                "the inherited \"clear\" is for another pen position, so every lift is a full one");
        pen->has_clear = false;
    }
    const bool is_sound =
        !pen->has_clear || pen_check_clear(machine, "clear", pen->clear, diagnostics);
    diagnostics_locate(diagnostics, place_of(root, "pen"));
    return is_sound;
}

/* A reversal is only true of the corner and the controller that it was given with. */
static bool settle_reversal(struct machine *machine, const struct tree_node *root,
                            struct diagnostics *diagnostics)
{
    const bool can_reverse =
        machine->controller == CONTROLLER_GRBL || machine->controller == CONTROLLER_LINUXCNC;
    if (tree_find(root, "reverse") != NULL) {
        return can_reverse || machine->reverse == REVERSE_NONE ||
               FAIL_AT(diagnostics, place_of(root, "reverse"),
                       "\"reverse\" is only for the controllers grbl and linuxcnc, not %s; if "
                       "pictures are mirrored, change \"origin\"",
                       controller_name(machine->controller));
    }
    if (tree_find(root, "origin") != NULL) {
        machine->reverse = REVERSE_NONE;
    } else if (!can_reverse) {
        machine_drop_reversal(machine);
    }
    return true;
}

/* Only steps that the host times can keep it. Marlin's "jerk" is another thing, a speed. */
static bool settle_jerk(const struct machine *machine, struct motion_limits *limits,
                        const struct tree_node *node, struct diagnostics *diagnostics)
{
    const bool is_given = tree_find(node, "jerk") != NULL;
    if (machine->controller != CONTROLLER_EBB && machine->controller != CONTROLLER_INKSTEP) {
        const bool is_asked = is_given && limits->jerk_mm_s3 > 0;
        limits->jerk_mm_s3 = 0;
        return !is_asked ||
               FAIL_AT(
                   diagnostics, place_of(node, "jerk"),
                   "\"jerk\" is only for the controllers ebb and inkstep; %s plans its own motion",
                   controller_name(machine->controller));
    }
    return !is_given || limits->jerk_mm_s3 == 0 || limits->jerk_mm_s3 >= LEAST_JERK_MM_S3 ||
           FAIL_AT(diagnostics, place_of(node, "jerk"),
                   "\"jerk\" must be at least %g mm/s3, or 0 for no limit", LEAST_JERK_MM_S3);
}

/* A profile that gives a NextDraw another board, pen servo or belt path is for a machine without
 * its switch. */
static void settle_homing(struct machine *machine, const struct machine *base,
                          const struct tree_node *root)
{
    if (base->controller == CONTROLLER_EBB && tree_find(root, "homing") == NULL &&
        (machine->controller != base->controller || machine->pen.servo != base->pen.servo ||
         machine->kinematics != base->kinematics)) {
        machine->homing = false;
    }
}

/* A profile that changes the bed is for other paper or another machine, so it inherits no sheet. */
static bool settle_sheet(struct machine *machine, const struct machine *base,
                         const struct tree_node *root, struct diagnostics *diagnostics)
{
    if (tree_find(root, "sheet") != NULL) {
        return machine_has_sheet(machine) ||
               FAIL_AT(diagnostics, place_of(root, "sheet"), "\"sheet\" needs a \"size\"");
    }
    if (machine->controller != base->controller || machine->origin != base->origin ||
        !point_equal(machine->travel_mm, base->travel_mm) ||
        !point_equal(machine->hpgl.zero_mm, base->hpgl.zero_mm)) {
        machine->sheet = (struct sheet_settings){0};
    }
    return true;
}

static bool check_cutter(const struct machine *machine, const struct tree_node *root,
                         struct diagnostics *diagnostics)
{
    return !machine_is_one_way(machine) || machine->serial.flow != FLOW_POLL ||
           FAIL_AT(diagnostics, place_of(root, "serial"),
                   "a cutter that never answers cannot be polled; \"flow\" must be hardware, "
                   "xon-xoff or none");
}

static bool settle_tool_change(struct machine *machine, const struct tree_node *root,
                               struct diagnostics *diagnostics)
{
    if (machine->controller == CONTROLLER_LINUXCNC) {
        return true;
    }
    const bool is_asked =
        machine->tool_change == TOOL_CHANGE_M6 && tree_find(root, "tool_change") != NULL;
    machine->tool_change = TOOL_CHANGE_PAUSE;
    return !is_asked || FAIL_AT(diagnostics, place_of(root, "tool_change"),
                                "\"tool_change: m6\" is only for the controller linuxcnc, not %s",
                                controller_name(machine->controller));
}

/* A profile that extends nothing still takes the less vital values from the default one. */
static bool check_stands_alone(const struct tree_node *root, struct diagnostics *diagnostics)
{
    static const char *const vital[] = {"controller", "travel", "steps_per_mm"};
    for (size_t index = 0; index < COUNT_OF(vital); index++) {
        if (tree_find(root, vital[index]) == NULL) {
            return FAIL_AT(diagnostics, root->place,
                           "the profile needs \"%s\", or \"extends: " DEFAULT_MACHINE
                           "\" to take it from there",
                           vital[index]);
        }
    }
    return true;
}

static bool read_base(const struct tree_node *extends, struct lineage lineage,
                      struct machine *machine, struct diagnostics *diagnostics)
{
    if (extends != NULL && extends->kind != TREE_TEXT) {
        return FAIL_MISMATCH("extends", extends, "a machine's name or path", diagnostics);
    }
    if (extends != NULL && lineage.depth == EXTENDS_LIMIT) {
        return FAIL_AT(diagnostics, extends->place,
                       "profiles extend each other in a cycle, or beyond the limit of %d levels",
                       EXTENDS_LIMIT);
    }
    const char *reference = extends != NULL ? extends->text : DEFAULT_MACHINE;
    struct profile base;
    const bool is_read = (extends == NULL || lineage.is_built_in
                              ? profile_open_built_in(&base, reference, diagnostics)
                              : profile_open(&base, reference, extends->place.file, diagnostics)) &&
                         read_profile(&base.source,
                                      (struct lineage){base.path == NULL, lineage.depth + 1,
                                                       lineage.wants_version_1},
                                      machine, diagnostics);
    profile_close(&base);
    if (!is_read && extends != NULL) {
        diagnostics_locate(diagnostics, extends->place);
    }
    return is_read;
}

static bool read_keys(const struct tree_node *root, bool has_base, struct machine *machine,
                      struct diagnostics *diagnostics)
{
    const struct machine base = *machine; /* without its strings, which reading may free */
    if (!keys_read(machine_keys, "machine", root, machine, diagnostics)) {
        return false;
    }
    settle_homing(machine, &base, root);
    return (has_base || check_stands_alone(root, diagnostics)) &&
           settle_reversal(machine, root, diagnostics) &&
           settle_jerk(machine, &machine->draw, tree_find(root, "draw"), diagnostics) &&
           settle_jerk(machine, &machine->move, tree_find(root, "move"), diagnostics) &&
           settle_sheet(machine, &base, root, diagnostics) &&
           settle_tool_change(machine, root, diagnostics) &&
           check_cutter(machine, root, diagnostics) && check_bed(machine, root, diagnostics) &&
           check_pen(machine, base.pen.lift, root, diagnostics) &&
           settle_clearance(machine, &base.pen, root, diagnostics);
}

/* The NextDraw's profiles first had the AxiDraw's limits, and did not home. */
static void undo_later_limits(struct machine *machine, const struct machine *base, const char *name)
{
    if (strncmp(name, "nextdraw-", strlen("nextdraw-")) == 0) {
        machine->draw = base->draw;
        machine->move = base->move;
        machine->junction_deviation_mm = base->junction_deviation_mm;
        machine->homing = base->homing;
    }
}

static bool read_root(const struct tree_node *root, struct lineage lineage, struct machine *machine,
                      struct diagnostics *diagnostics)
{
    if (root->kind != TREE_MAP) {
        return FAIL_AT(diagnostics, root->place,
                       "this is not a machine profile: expected keys such as \"extends\" and "
                       "\"travel\"");
    }
    const struct tree_node *extends = tree_find(root, "extends");
    const bool is_default = lineage.is_built_in && strcmp(root->place.file, DEFAULT_MACHINE) == 0;
    if (!version_check(root, MACHINE_FILE_VERSION, diagnostics) ||
        (!is_default && !read_base(extends, lineage, machine, diagnostics))) {
        return false;
    }
    free(machine->name);
    free(machine->description);
    machine->name = profile_name_of(root->place.file);
    machine->description = strdup("");
    if (machine->name == NULL || machine->description == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    const struct machine base = *machine;
    const bool is_read = read_keys(root, extends != NULL, machine, diagnostics);
    if (lineage.wants_version_1 && lineage.is_built_in) {
        undo_later_limits(machine, &base, root->place.file);
    }
    return is_read;
}

static bool read_profile(struct source *source, struct lineage lineage, struct machine *machine,
                         struct diagnostics *diagnostics)
{
    struct tree tree;
    const bool is_read = tree_read(source, &tree, diagnostics) &&
                         read_root(&tree.root, lineage, machine, diagnostics);
    tree_free(&tree);
    if (!is_read) {
        machine_free(machine);
    }
    return is_read;
}

bool machine_read(struct source *source, struct machine *machine, struct diagnostics *diagnostics)
{
    *machine = (struct machine){0};
    return read_profile(source, (struct lineage){0}, machine, diagnostics);
}

static bool load(const char *reference, bool wants_version_1, struct machine *machine,
                 struct diagnostics *diagnostics)
{
    *machine = (struct machine){0};
    struct profile profile;
    const bool is_read =
        profile_open(&profile, reference, NULL, diagnostics) &&
        read_profile(&profile.source, (struct lineage){profile.path == NULL, 0, wants_version_1},
                     machine, diagnostics);
    typing_blame_curly_quotes(diagnostics);
    profile_close(&profile);
    return is_read;
}

bool machine_load(const char *reference, struct machine *machine, struct diagnostics *diagnostics)
{
    return load(reference, false, machine, diagnostics);
}

bool machine_load_version_1(const char *reference, struct machine *machine,
                            struct diagnostics *diagnostics)
{
    const bool is_read = load(reference, true, machine, diagnostics);
    if (is_read) {
        machine_as_version_1(machine);
    }
    return is_read;
}

bool machine_override(struct machine *machine, const struct overrides *overrides,
                      struct diagnostics *diagnostics)
{
    struct tree tree = OVERRIDE_TREE;
    bool is_set = true;
    for (size_t index = 0; is_set && index < overrides->count; index++) {
        const char *assignment = overrides->items[index];
        is_set = override_apply(&tree, &tree.root, machine_keys, assignment,
                                override_below(assignment, "machine"), diagnostics);
    }
    is_set = is_set &&
             (tree_find(&tree.root, "extends") == NULL ||
              FAIL(diagnostics, "--set cannot change what a profile extends; use --machine")) &&
             (overrides->count == 0 || read_keys(&tree.root, true, machine, diagnostics));
    tree_free(&tree);
    return is_set;
}
