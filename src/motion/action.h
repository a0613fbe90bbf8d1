/* A plot as a stream of actions, the same for every controller. Writers, drivers and the step
 * timer all consume this stream, and a job gives the same stream on every run. */
#ifndef MOTION_ACTION_H
#define MOTION_ACTION_H

#include "model/drawing.h"
#include "motion/kinematics.h"

struct course;
struct s_curve;

enum move_kind {
    MOVE_RAPID,
    MOVE_LINE,
    /* Arcs turn in machine coordinates, as G2 and G3 do. With a change in z they are helices. */
    MOVE_ARC_CLOCKWISE,
    MOVE_ARC_ANTICLOCKWISE,
};

/* Speed rises from entry to peak, stays there, and falls to exit. */
struct speed_profile {
    double entry_mm_s;
    double peak_mm_s;
    double exit_mm_s;
    double acceleration_mm_s2;
    double duration_s;
};

struct move {
    enum move_kind kind;
    struct position start_mm; /* in a job, both ends are positions on the step path */
    struct position end_mm;
    struct point center_mm; /* of an arc; one that ends at its start is a full turn */
    double feed_mm_s;       /* the speed asked for */
    uint64_t tick_count;    /* of the stroke's step path; only in an action that has a path */

    /* Filled in by the planner. */
    double length_mm;
    struct speed_profile profile;
};

enum action_kind {
    ACTION_START,    /* first; the machine is at `position_mm`, and its pen in an unknown state */
    ACTION_LAYER,    /* `layer` begins */
    ACTION_PEN_UP,   /* with a Z lift it has the one move that does it */
    ACTION_PEN_DOWN, /* likewise */
    ACTION_TRAVEL,   /* moves with the pen up */
    ACTION_DRAW,     /* moves with the pen down; a dot has none, and a long stroke several */
    ACTION_PAUSE,    /* the pen is up and parked: wait for the user */
    ACTION_SPINDLE,  /* sets the spindle's speed or the laser's power to `level`; 0 is off */
    ACTION_DWELL,
    ACTION_END, /* last */
};

enum pause_reason {
    PAUSE_PEN_CHANGE, /* to the pen of `layer` */
    PAUSE_REFILL,
    PAUSE_REQUESTED, /* by a file from another program */
    PAUSE_LAYER,     /* `layer` asks for it */
    PAUSE_SHEET,     /* `layer` is the first on another sheet of paper */
    PAUSE_LAST = PAUSE_SHEET,
};

/* Everything it points to is valid only during the call that passes it. */
struct action {
    enum action_kind kind;
    struct position position_mm; /* where the machine is before it */
    const struct move *moves;
    size_t move_count;
    double level;  /* pen actions: the height or servo value; spindle actions: the S value */
    double wait_s; /* spent at rest after the moves */
    /* A travel that the host times: so long before its end, the servo is sent to `level`, which
     * still clears the paper. 0 for no such thing. */
    double descent_s;
    bool flows; /* a pen action for which the machine does not stop */
    enum pause_reason pause;
    const struct layer *layer; /* the current one; NULL before the first */

    /* The true curves that a drawing action stands for, in machine coordinates; its steps come
     * from them. Where there are none (count 0), the moves themselves are the truth. */
    struct path path;
    const struct implicit_curve *implicit;
    /* If positive, the steps do not come from `path`, but stay this close to it. They follow
     * `course` if there is one, and then there are no moves; otherwise they follow the moves. */
    double blend_mm;
    const struct course *course;

    /* Filled in by the planner. Pauses take no time. */
    double start_s;
    double duration_s;
    /* Under a jerk limit this gives the times, and the moves' profiles do not. */
    const struct s_curve *s_curve;
    double s_curve_start_mm; /* how far along it the action starts */
};

/* `accept` returns false, with the reason, to end the stream. */
struct action_sink {
    bool (*accept)(const struct action *action, void *user, struct diagnostics *diagnostics);
    void *user;
};

#endif
