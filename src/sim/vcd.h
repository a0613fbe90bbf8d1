/* A step stream as a Value Change Dump, for PulseView and GTKWave. */
#ifndef SIM_VCD_H
#define SIM_VCD_H

#include "base/writer.h"
#include "motion/step_stream.h"

/* Start with all zero but `writer`. */
struct vcd {
    struct writer *writer;
    uint64_t time_us; /* the last one written */
    uint64_t pulse_start_us;
    unsigned high_steps; /* a bit for each motor whose pulse has not ended */
    unsigned backwards;  /* likewise, for the direction that is set */
};

struct step_sink vcd_input(struct vcd *vcd);

#endif
