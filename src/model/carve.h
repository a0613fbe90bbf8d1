/* The shape of a tool's end, and the settings of the cuts that depend on it or on an earlier tool.
 */
#ifndef MODEL_CARVE_H
#define MODEL_CARVE_H

#include <stdbool.h>
#include <stdint.h>

/* Stored plots hold these numbers. A tool's height is that of its lowest point. */
enum tool_tip {
    TIP_FLAT,
    TIP_BALL,
    TIP_V,
};

enum clearing {
    CLEARING_RINGS,
    CLEARING_ADAPTIVE,
};

enum {
    TOOL_LABEL_CAPACITY = 33
};

/* The flat cutter that clears the floor of a V-carving. */
struct floor_settings {
    double tool_mm; /* 0: there is none */
    char tool_label[TOOL_LABEL_CAPACITY];
    uint32_t tool_number; /* 0: the layer's pen */
    double step_down_mm;
    double feed_mm_s; /* 0: the V bit's, and so for the plunge */
    double plunge_mm_s;
    bool has_spindle; /* otherwise the V bit's */
    double spindle_rpm;
};

/* The plug of an inlay, whose pocket has the cut's depth. */
struct plug_settings {
    bool is_given;
    double glue_mm;   /* between the seated plug and the pocket's floor */
    double gap_mm;    /* between the two boards */
    double margin_mm; /* of flat floor around the plug */
};

/* The larger tool that has been through the same pocket. */
struct rest_settings {
    bool is_given;
    double tool_mm; /* these two once the layers are prepared */
    double standoff_mm;
};

enum finishing {
    FINISHING_PARALLEL,
    FINISHING_CONTOURS, /* round the steep walls first, and then parallel */
    FINISHING_NONE,
};

struct relief_settings {
    bool has_roughing; /* otherwise it roughs unless an earlier layer has */
    bool roughs;
    enum finishing finishing;
    double pass_degrees; /* the direction of the passes */
};

#endif
