/* The pieces in which a plot is sent, and the places from which it can be resumed. */
#ifndef DEVICE_DRIVER_ITEM_H
#define DEVICE_DRIVER_ITEM_H

#include "motion/step_stream.h"

/* All items before number `item` are done, and `fraction` of that one: of its move's length, or
 * of its ticks. */
struct plot_place {
    uint64_t item;
    double fraction;
};

/* Everything it points to is valid only during the call that passes it. */
struct plot_item {
    /* What the item does, in the controller's work coordinates, with at most one move. */
    struct action action;
    /* If not NULL, this is sent instead: a line of G-code or an HP-GL instruction of the user's. */
    const char *text;
    struct place origin; /* of the text, for messages */
    double drawn_mm;     /* by the text, whose action does not tell drawing from travel */
    /* For a change of tool in such a file: the lines that restore its spindle and modes. */
    const char *restoring_lines;
    bool leads_to_tool_change; /* it is the first item of a plot that is resumed just before one */
    /* For a driver that takes steps, these are sent instead. Set-up moves have none. */
    const struct step_event *steps;
    bool is_uncharted; /* it moves, but the action does not say exactly where */

    /* Set-up moves have the same place for both. */
    struct plot_place from;
    struct plot_place to;
};

#endif
