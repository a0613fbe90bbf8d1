/* How a layer is cut, and the toolpath that comes of it. Z is 0 at the top of the stock, and
 * negative within it. */
#ifndef MODEL_CUT_H
#define MODEL_CUT_H

#include <stdint.h>

#include "base/diagnostics.h"

enum cut_operation {
    CUT_NONE, /* the layer is drawn with a pen */
    CUT_ENGRAVE,
    CUT_PROFILE,
    CUT_POCKET,
    CUT_DRILL,
    CUT_KNIFE,
    CUT_LASER,
};

enum cut_side {
    SIDE_OUTSIDE,
    SIDE_INSIDE,
};

enum cut_direction {
    DIRECTION_CLIMB,
    DIRECTION_CONVENTIONAL,
};

enum cut_entry {
    ENTRY_RAMP,
    ENTRY_HELIX,
    ENTRY_PLUNGE,
};

struct tab_settings {
    uint32_t count;    /* on each contour; 0 for none */
    double spacing_mm; /* more are added to keep them at most this far apart; 0 for no limit */
    double width_mm;
    double height_mm; /* above the bottom of the cut */
    bool in_holes;
};

/* Where 0 is "the machine's", preparing the job puts that value in. */
struct cut_settings {
    enum cut_operation operation;
    uint32_t line; /* in the job */
    uint32_t column;
    double tool_mm; /* the diameter, or a laser's kerf; 0 if not given */
    double depth_mm;
    double step_down_mm;
    double stepover_mm;
    double finish_mm; /* left on the walls for a last pass */
    enum cut_side side;
    enum cut_direction direction;
    enum cut_entry entry;
    double ramp_degrees;
    struct tab_settings tabs;
    bool skip_open;
    double feed_mm_s;      /* 0: the layer's speed, or the machine's */
    double plunge_mm_s;    /* 0: a share of the feed */
    double safe_height_mm; /* 0: the machine's */
    bool has_spindle;      /* otherwise the machine's */
    double spindle_rpm;    /* 0: switched by hand, or not at all */
    bool has_spin_up;      /* otherwise the machine's */
    double spin_up_s;
    double blade_offset_mm;
    double overcut_mm;
    double power_percent;
    uint32_t passes;         /* of a knife or a laser; 0 for the layer's */
    bool drills_with_cutter; /* once prepared: a layer next to it mills with the same tool */
};

/* How the tool follows one stroke of a milled layer. It first goes straight up or down to
 * from_z_mm, and then changes height evenly along the stroke. */
struct cut_stroke {
    double from_z_mm;
    double to_z_mm;
    /* Whether the tool comes here through the air; otherwise the stroke before ends here. */
    bool is_entry;
    double clear_z_mm; /* of an entry: down to here there is no material under the tool */
    bool is_tab;       /* it is the last pass over one */
};

/* Whether the tool turns and the layer has depths. Knives and lasers go up and down as pens do. */
static inline bool cut_is_milling(const struct cut_settings *cut)
{
    return cut->operation >= CUT_ENGRAVE && cut->operation <= CUT_DRILL;
}

/* Whether the tool runs along the lines as they were drawn, so that a fill can give it more. */
static inline bool cut_follows_lines(const struct cut_settings *cut)
{
    return cut->operation == CUT_ENGRAVE || cut->operation == CUT_KNIFE ||
           cut->operation == CUT_LASER;
}

/* Whether the tool stays inside or outside closed contours. */
static inline bool cut_keeps_to_a_side(const struct cut_settings *cut)
{
    return cut->operation == CUT_PROFILE || cut->operation == CUT_POCKET ||
           (cut->operation == CUT_LASER && cut->tool_mm > 0);
}

/* Whether one tool, as far as the settings tell, serves both. */
bool cuts_share_tool(const struct cut_settings *first, const struct cut_settings *second);

enum {
    TOOL_NAME_CAPACITY = 48
};

/* Writes "the 3.175 mm cutter" or "the knife", and returns `text`. */
const char *cut_tool_name(char text[TOOL_NAME_CAPACITY], const struct cut_settings *cut);

#endif
