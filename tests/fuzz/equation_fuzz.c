/* The equation parser, and the tracing and stepping of whatever it accepts. */
#include <string.h>

#include "input/job/equation_text.h"
#include "step/path.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int check_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)user;
    for (size_t index = 0; index < count; index++) {
        if ((ticks[index] & 3) == 0) {
            abort();
        }
    }
    return 0;
}

/* Tracing is far slower than parsing, so only texts that start with a space are traced. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    struct diagnostics diagnostics = {0};
    struct implicit_curve curve = {.placement = TRANSFORM_IDENTITY};
    struct paths paths = {0};
    if (text != NULL && equation_text_parse(text, &curve.equation, &diagnostics) &&
        text[0] == ' ') {
        (void)paths_add_implicit(&paths, &curve.equation, (struct box){{-3, -2}, {3, 4}}, 0, NULL);
    }
    const struct transform to_motors = {{200, 200}, {200, -200}, {0, 0}};
    for (size_t index = 0; index < paths.strokes.count; index++) {
        if (step_path(paths_get(&paths, index), &to_motors, &curve, check_ticks, NULL) !=
            INKSTEP_OK) {
            abort();
        }
    }
    paths_free(&paths);
    free(text);
    return 0;
}
