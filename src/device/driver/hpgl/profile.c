#include "device/driver/hpgl/profile.h"

#include <string.h>

#include "device/driver/hpgl/stream.h"

#define USUAL_UNITS_PER_MM 40.0
#define SAME_LIMIT_UNITS 20.0

struct known_plotter {
    const char *model; /* a part of its answer to OI */
    const char *profile;
    double units_per_mm;
    struct point limits; /* in its units, with that profile's paper */
};

/* The last one's profile has no start code, so it also suits a plotter that is not listed. */
static const struct known_plotter plotters[] = {
    {"7475", "hp7475a", 40.193, {11040, 7721}},
    {"7475", "hp7475a-a3", 40.193, {16158, 11040}},
    {"DXY", "roland-dxy", USUAL_UNITS_PER_MM, {16800, 11880}},
    {"7550", "hp7550a-a3", USUAL_UNITS_PER_MM, {15970, 10870}},
    {"7550", "hp7550a", USUAL_UNITS_PER_MM, {10870, 7600}},
};

static double misfit_units(const struct known_plotter *plotter, struct box limits)
{
    return point_length(limits.min) + point_distance(limits.max, plotter->limits);
}

static const struct known_plotter *find_plotter(const struct hpgl *hpgl)
{
    const struct known_plotter *best = NULL;
    for (const struct known_plotter *plotter = plotters; plotter < plotters + COUNT_OF(plotters);
         plotter++) {
        if (strstr(hpgl->model, plotter->model) != NULL &&
            (best == NULL ||
             misfit_units(plotter, hpgl->limits) < misfit_units(best, hpgl->limits))) {
            best = plotter;
        }
    }
    return best;
}

static void write_limits(struct writer *writer, struct box limits, double units_per_mm)
{
    const struct point size = point_subtract(limits.max, limits.min);
    writer_format(writer, "# From OH, for the paper that is loaded now.\ntravel: [%g, %g]\n",
                  floor(size.x / units_per_mm * 100) / 100,
                  floor(size.y / units_per_mm * 100) / 100);
    if (point_length(limits.min) > 0) {
        writer_format(writer, "hpgl: {zero: [%g, %g]}\n", (0 - limits.min.x) / units_per_mm,
                      (0 - limits.min.y) / units_per_mm);
    }
}

bool hpgl_write_profile(struct driver *driver, struct writer *writer,
                        struct diagnostics *diagnostics)
{
    const struct hpgl *hpgl = (const struct hpgl *)driver;
    if (hpgl->limits_count == 0) {
        return FAIL_DEVICE(diagnostics, "the plotter is busy; load paper and let it finish");
    }
    const struct known_plotter *plotter = find_plotter(hpgl);
    const bool is_known = plotter != NULL;
    plotter = is_known ? plotter : &plotters[COUNT_OF(plotters) - 1];
    writer_format(writer,
                  is_known ? "# From OI and OH: the model is \"%s\".\nextends: %s\n"
                           : "# inkstep does not know the model \"%s\". Check the number of pens "
                             "(pen.carousel),\n# and the length of a line (steps_per_mm).\n"
                             "extends: %s\n",
                  hpgl->model, plotter->profile);
    if (!is_known || misfit_units(plotter, hpgl->limits) > SAME_LIMIT_UNITS) {
        write_limits(writer, hpgl->limits, plotter->units_per_mm);
    }
    return writer_check(writer, diagnostics);
}
