/* A polyline measured along its length, and the ways of taking the tool down it. */
#ifndef TOOLPATH_CUT_TRACK_H
#define TOOLPATH_CUT_TRACK_H

#include "toolpath/cut/cutting.h"

struct stretch {
    double from_mm;
    double to_mm;
};

/* A station is a distance from the start. On a closed track it may run on into further laps. */
struct track {
    struct path path;
    double *stations_mm; /* of the nodes */
    double length_mm;
    ARRAY(struct stretch) tabs; /* in order, within the first lap */
    bool is_rough;              /* a finishing pass will follow beside it */
};

/* The path must have some length, and outlive the track. Close the track also on failure. */
bool track_open(struct cutting *cutting, struct path path, struct track *track);
void track_close(struct track *track);

struct point track_point(const struct track *track, double station_mm);

/* Adds a stroke between two stations, of which the second may be the lower. */
void track_add_stretch(const struct track *track, struct stretch stretch, struct paths *out);

/* Takes the tool from one height down to another, at the ramp's angle, so that it arrives at the
 * track's start: round a closed track, and to and fro on an open one. */
void track_ramp_to_start(struct cutting *cutting, const struct track *track, double from_z_mm,
                         double to_z_mm);

/* Cuts a closed track from the top of the stock to the full depth, without lifting the tool other
 * than over tabs. */
void track_cut_loop(struct cutting *cutting, const struct track *track, enum cut_entry entry,
                    double step_down_mm);

#endif
