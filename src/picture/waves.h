/* A line that swings about a guide, further and faster where the drive is higher. Guides lie side
 * by side, `spacing` apart. */
#ifndef PICTURE_WAVES_H
#define PICTURE_WAVES_H

#include "picture/tone.h"

struct waver {
    const struct field *drive;
    double spacing;
    struct paths *paths;
    double side; /* of the next crest: 1 or -1 */
    bool is_down;
    struct point crest;
    struct point along;
    double gap; /* from that crest to the next */
};

struct waver waver_start(const struct field *drive, const struct style_settings *settings,
                         struct paths *paths);

/* Draws on to a crest beside the point `at` of a guide, which runs along a unit vector there.
 * Returns how far on the next crest is due. Of guides with an odd `number`, less is drawn in the
 * highlights. */
double waver_swing(struct waver *waver, struct point at, struct point along, long number);

/* Straight rows. */
tone_pattern waves_in_rows;

#endif
