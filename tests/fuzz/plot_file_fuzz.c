/* Other programs' files, as they are prepared for sending and for resuming. */
#include <string.h>

#include "device/plot/file_source.h"
#include "support/fuzz_machines.h"

enum {
    MOST_ITEMS = 2000
};

struct checker {
    const struct machine *machine;
    uint64_t place;
    size_t count;
};

/* Places never go back, and no text can act on the link. */
static bool check_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    struct checker *checker = user;
    const char *harmful = checker->machine->controller == CONTROLLER_HPGL ? "\033" : "!?~*\r\n\x18";
    if (item->from.item < checker->place || item->to.item < item->from.item ||
        (item->text != NULL && strpbrk(item->text, harmful) != NULL)) {
        abort();
    }
    checker->place = item->to.item;
    return ++checker->count < MOST_ITEMS || FAIL(diagnostics, "enough");
}

/* The first byte chooses the machine and the language. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    if (size == 0) {
        return 0;
    }
    struct program_file file = {.kind = data[0] % 2 == 0 ? FILE_GCODE : FILE_HPGL,
                                .machine = fuzz_machine(data[0] / 2)};
    if (source_copy(&file.text, "file", data + 1, size - 1, &diagnostics) &&
        program_file_prepare(&file, &diagnostics)) {
        const struct plot_source source = plot_source_of_file(&file, false);
        struct checker checker = {.machine = file.machine};
        (void)source.run(&source, data[0] / 8, (struct item_sink){check_item, &checker},
                         &diagnostics);
    }
    program_file_free(&file);
    return 0;
}
