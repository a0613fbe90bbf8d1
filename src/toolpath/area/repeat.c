#include "model/recent.h"
#include "toolpath/area/area.h"

enum {
    REPEAT_LIMIT = 10000000 /* points and shapes added, as for the repeat of a shape */
};

bool repeat_drawing(struct drawing *drawing, const struct repeat_settings *repeat, bool y_down,
                    struct diagnostics *diagnostics)
{
    const struct recent whole = {.drawing = drawing};
    const double copies = (double)repeat->columns * repeat->rows;
    if (copies <= 1) {
        return true;
    }
    if ((double)recent_size(&whole) * (copies - 1) > REPEAT_LIMIT) {
        return FAIL(diagnostics, "%u by %u copies would be over the limit of %d points and shapes",
                    repeat->columns, repeat->rows, REPEAT_LIMIT);
    }
    return recent_repeat(&whole, repeat, y_down, diagnostics);
}
