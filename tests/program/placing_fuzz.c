/* Other programs' files as drawings, and moved by an offset. */
#include "program/drawing.h"
#include "program/file.h"
#include "support/fuzz_machines.h"

static void check_drawing(const struct drawing *drawing)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct paths *paths = &drawing->layers.items[index].paths;
        for (size_t node = 0; node < paths->nodes.count; node++) {
            const struct node *at = &paths->nodes.items[node];
            if (!isfinite(at->at.x + at->at.y + at->weight) || at->weight < 0) {
                abort();
            }
        }
        if (paths->strokes.count == 0) {
            abort();
        }
    }
}

/* The first byte chooses the language, and a machine or else a drawing. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    struct diagnostics diagnostics = {0};
    struct drawing drawing = {0};
    const bool is_gcode = data[0] % 2 == 0;
    struct program_file file = {.kind = is_gcode ? FILE_GCODE : FILE_HPGL,
                                .machine = fuzz_machine(data[0] / 4),
                                .options = {.has_offset = true, .offset_mm = {12.5, -7}}};
    if (!source_copy(&file.text, is_gcode ? "file.nc" : "file.plt", data + 1, size - 1,
                     &diagnostics)) {
        abort();
    }
    if ((data[0] & 2) != 0) {
        (void)program_file_prepare(&file, &diagnostics);
    } else if (program_is_drawable(&file.text) &&
               program_read_drawing(&file.text, &(struct import_options){0}, true, NULL, &drawing,
                                    &diagnostics)) {
        check_drawing(&drawing);
    }
    drawing_free(&drawing);
    program_file_free(&file);
    return 0;
}
