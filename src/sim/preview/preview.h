/* Pictures of a dry run: the bed, page, origin, ink and travel, as seen from above. */
#ifndef SIM_PREVIEW_PREVIEW_H
#define SIM_PREVIEW_PREVIEW_H

#include "base/writer.h"
#include "sim/dry_run.h"

struct preview_format {
    const char *extension;
    enum recording recording; /* the least that it needs */
    bool (*write)(const struct dry_run *run, struct writer *writer,
                  struct diagnostics *diagnostics);
};

extern const struct preview_format svg_preview;
extern const struct preview_format png_preview;
extern const struct preview_format html_preview;

/* By the path's extension, or NULL. */
const struct preview_format *preview_format_for(const char *path);

#endif
