/* All that has been added to a drawing since some moment: a shape, a group or an import. */
#ifndef INPUT_JOB_RECENT_H
#define INPUT_JOB_RECENT_H

#include "input/job/shapes.h"
#include "model/job.h"

struct recent {
    struct drawing *drawing;
    size_t first_layer;
    size_t first_stroke; /* in that layer; later layers are new as a whole */
    size_t first_shape;
    size_t first_implicit;
};

/* The drawing must have a layer. */
struct recent recent_start(struct drawing *drawing);

void recent_transform(const struct recent *recent, const struct transform *transform);

/* Whether no coordinate is beyond LARGEST_NUMBER. */
bool recent_is_in_range(const struct recent *recent);

/* Adds the copies, row by row. The error has no place. */
bool recent_repeat(const struct recent *recent, const struct repeat_settings *repeat,
                   struct job_session *session, struct diagnostics *diagnostics);

#endif
