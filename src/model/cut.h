/* How a layer is cut, and the toolpath that comes of it. Z is 0 at the top of the stock, and
 * negative within it. */
#ifndef MODEL_CUT_H
#define MODEL_CUT_H

#include <stdint.h>

#include "base/diagnostics.h"
#include "model/carve.h"

enum cut_operation {
    CUT_NONE, /* the layer is drawn with a pen */
    CUT_ENGRAVE,
    CUT_PROFILE,
    CUT_POCKET,
    CUT_DRILL,
    CUT_KNIFE,
    CUT_LASER,
    CUT_VCARVE,
    CUT_RELIEF,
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
    bool at_points; /* the layer's dots say where */
};

enum contour_kind {
    CONTOURS_ALL,
    CONTOURS_CIRCLES,
    CONTOURS_POINTS,
    CONTOURS_OPEN,
    CONTOURS_CLOSED,
    CONTOURS_HOLES,
    CONTOURS_OUTLINES,
};

/* Some of a layer's contours. The size of one is its greatest width. */
struct contour_choice {
    bool is_given;
    enum contour_kind kind;
    double under_mm; /* 0 for no limit */
    double over_mm;
};

/* Where 0 is "the machine's", preparing the job puts that value in. */
struct cut_settings {
    enum cut_operation operation;
    uint32_t line; /* in the job */
    uint32_t column;
    double tool_mm;                       /* the diameter, or a laser's kerf; 0 if not given */
    char tool_label[TOOL_LABEL_CAPACITY]; /* its name in the list of tools, or empty */
    enum tool_tip tip;
    double angle_degrees; /* between the flanks of a V */
    double depth_mm;
    double start_depth_mm; /* down to here the stock is gone already */
    double allowance_mm;   /* left on the walls for good; if negative, taken off them */
    double step_down_mm;
    double stepover_mm;
    double finish_mm; /* left on the walls for a last pass */
    bool has_side;    /* whether the job gives one */
    enum cut_side side;
    enum cut_direction direction;
    enum cut_entry entry;
    double ramp_degrees;
    struct tab_settings tabs;
    bool dogbones;
    double lead_in_mm; /* the radius of the arc; 0 for none */
    double lead_out_mm;
    bool back_and_forth;
    struct contour_choice only;
    struct contour_choice except;
    enum clearing clearing;
    double engagement_degrees; /* the most of the tool's edge that adaptive clearing has in stock */
    struct rest_settings rest;
    struct floor_settings floor;
    double ridge_mm; /* the most that a V bit leaves standing on a flat floor */
    struct plug_settings plug;
    struct relief_settings relief;
    bool is_floor; /* this layer is the floor cutter's part of a V-carving */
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
    bool is_return;    /* it only crosses cleared space, so it goes at the machine's own speed */
    /* 0, or 1 + the index in the layer's heights of those that this polyline's nodes have. They
     * take the place of the even change, and start and end as it does. */
    uint32_t heights;
};

/* Whether the tool turns and the layer has depths. Knives and lasers go up and down as pens do. */
static inline bool cut_is_milling(const struct cut_settings *cut)
{
    return (cut->operation >= CUT_ENGRAVE && cut->operation <= CUT_DRILL) ||
           cut->operation == CUT_VCARVE || cut->operation == CUT_RELIEF;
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
           cut->operation == CUT_VCARVE || (cut->operation == CUT_LASER && cut->tool_mm > 0);
}

/* How far the tool's centre stays from the contours, where it keeps to a side. It is positive. */
static inline double cut_standoff(const struct cut_settings *cut)
{
    return cut->tool_mm / 2 + cut->allowance_mm;
}

/* How much wider a V tool's radius gets for each mm above its point. */
double cut_flank_spread(const struct cut_settings *cut);

/* Whether one tool, as far as the settings tell, serves both. */
bool cuts_share_tool(const struct cut_settings *first, const struct cut_settings *second);

enum {
    TOOL_NAME_CAPACITY = 80
};

/* Writes "the 3.175 mm cutter" or "the knife", and returns `text`. */
const char *cut_tool_name(char text[TOOL_NAME_CAPACITY], const struct cut_settings *cut);

#endif
