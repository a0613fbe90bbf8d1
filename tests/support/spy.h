/* A bench whose device is watched: what the host sends is kept, and replies can be forged. */
#ifndef SUPPORT_SPY_H
#define SUPPORT_SPY_H

#include "device/plot/file_source.h"
#include "support/bench_plot.h"

struct forgery {
    const char *real; /* NULL ends a list */
    const char *forged;
};

struct spy {
    struct virtual_type type; /* first, so that the device leads back here */
    const struct virtual_type *real_type;
    struct plan plan;
    struct program_file file;
    struct plot_source source;
    struct bench bench;
    struct virtual_device *device;
    ARRAY(char) sent;

    const struct forgery *forgeries;
    void (*watch)(
        struct spy *spy); /* called whenever the device has run or received; may be NULL */
    double note;          /* for that function */
};

/* `profile` is the text of a machine file, and `firmware` may be NULL. */
struct spy *spy_on_job(const char *profile, const char *firmware, const char *job_text);
struct spy *spy_on_file(const char *profile, const char *name, const char *text);
void spy_free(struct spy *spy);

/* What the host has sent since the last call, without GRBL's status queries. It lives as long as
 * the scratch folder. */
const char *spy_take_sent(struct spy *spy);

/* Sends bytes as an earlier host would, lets time pass, and returns the replies. */
const char *spy_converse(struct spy *spy, const char *bytes, double duration_s);

#endif
