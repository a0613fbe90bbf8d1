/* Drawings made by other programs. */
#ifndef INPUT_IMPORT_H
#define INPUT_IMPORT_H

#include "base/source.h"
#include "model/drawing.h"

enum pen_source {
    PENS_BY_LAYER,  /* each layer of the file gets a pen */
    PENS_BY_COLOR,  /* each colour becomes a layer with a pen */
    PENS_SINGLE,    /* all of the file is one layer */
    PENS_BY_GROUP,  /* each top-level group of an SVG becomes a layer with a pen */
    PENS_BY_NUMBER, /* each layer gets the pen that its name states */
};

struct program_reader;

/* All zero gives the defaults. */
struct import_options {
    enum pen_source pens;
    double dpi;            /* pixels per inch; 0 for a picture's own, or else 96 */
    double unit_mm;        /* the size of a DXF unit; 0 for what the file says */
    uint32_t sheet;        /* the page of an SVG that has several, from 1; 0 for the first */
    const char *style;     /* how a picture becomes strokes, or NULL; borrowed */
    bool is_picture;       /* the file must be one, whatever its name */
    bool skips_background; /* of an SVG: a bare fill over the whole page, under all else */
    bool skips_white;      /* of an SVG: white ink where there is only paper under it */
    /* Whether the job fills or hides. If so, a filled shape whose drawn outline is not the edge of
     * its inside, being dashed or clipped, is also given as an area-only shape. */
    bool wants_areas;
    bool skips_height_map; /* of a job, for which it is about to be probed */
    bool wants_fills;      /* it fills, so that an inside may need a pen of its own */
    const char *pen_down;  /* what lowers the pen in G-code, or NULL; borrowed */
    const struct program_reader *programs; /* or NULL, if a job cannot import G-code or HP-GL */
};

/* The options that set a scale, as bits. Each is for one format. */
enum scale_option {
    SCALED_BY_DPI = 1,
    SCALED_BY_UNITS = 2,
};

/* The contract of every drawing reader. It gets the file's raw bytes, which it may decode in
 * place, and an empty drawing, which the caller frees also on failure. The result is in mm at true
 * size with y up, has only finite numbers, and has no empty layers. Whatever is left out is named
 * in a warning, and a result without strokes is an error that says why. */
typedef bool (*drawing_reader)(struct source *source, const struct import_options *options,
                               struct drawing *drawing, struct diagnostics *diagnostics);

/* G-code and HP-GL are read by a later stage, under the same contract. */
struct program_reader {
    bool (*recognizes)(const struct source *source);
    drawing_reader read;
    const void *user;
};

/* Whether a file is in a drawing format, by its extension or else its first bytes. */
bool import_recognizes(const struct source *source);

/* The scale option that the file's format takes, or 0. */
unsigned import_scale_option(const struct source *source);

/* Warns of a scale option that is given and is not among `taken`: the size will not be the one
 * that the user expects. */
void import_warn_of_unused(const struct import_options *options, unsigned taken, struct place place,
                           struct diagnostics *diagnostics);

/* Reads any drawing format, under the contract above. */
bool import_read(struct source *source, const struct import_options *options,
                 struct drawing *drawing, struct diagnostics *diagnostics);

#endif
