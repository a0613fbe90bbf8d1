#include "model/recent.h"
#include "toolpath/area/area.h"

bool repeat_drawing(struct drawing *drawing, const struct repeat_settings *repeat, bool y_down,
                    struct diagnostics *diagnostics)
{
    const struct recent whole = {.drawing = drawing};
    const double copies = (double)repeat->columns * repeat->rows;
    if (copies <= 1) {
        return true;
    }
    if ((double)recent_size(&whole) * copies > PATHS_NODE_LIMIT) {
        return FAIL(diagnostics, "%u by %u copies would be over the limit of %u points",
                    repeat->columns, repeat->rows, PATHS_NODE_LIMIT);
    }
    return recent_repeat(&whole, repeat, y_down, diagnostics);
}
