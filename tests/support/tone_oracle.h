/* How dark G-code makes the paper, against how dark a picture is, when both are blurred as the eye
 * does. It has its own reader, pen and blur, and uses nothing of the product. */
#ifndef SUPPORT_TONE_ORACLE_H
#define SUPPORT_TONE_ORACLE_H

#include <stdbool.h>
#include <stddef.h>

/* Darkness from 0 to 1 over a rectangle whose lower left corner is (0, 0). Row 0 is the lowest. */
struct shades {
    double *values;
    int columns;
    int rows;
    double width_mm;
    double height_mm;
};

struct pen_point {
    double x;
    double y;
    bool starts_stroke;
};

struct pen_trail {
    struct pen_point *points;
    size_t count;
    size_t stroke_count;
};

/* For absolute G-code in mm, in which the pen is down while Z is 0 or less. Free the points. */
struct pen_trail pen_trail_read(const char *gcode);

/* How many pairs of its pieces cross. */
size_t pen_trail_crossings(const struct pen_trail *trail);

/* These have cells of about a quarter of a mm. Free their values. */
struct shades shades_of_file(const char *png_or_jpeg_path, double width_mm);
struct shades shades_of_trail(const struct pen_trail *trail, double pen_mm,
                              const struct shades *frame);

/* The mean from `left` to `right` and from `bottom` to `top`, as shares of the sides. */
double shades_mean(const struct shades *shades, double left, double bottom, double right,
                   double top);

/* The root mean square of the difference, after a Gaussian blur. */
double shades_error(const struct shades *first, const struct shades *second, double sigma_mm);

#endif
