/* Reads the input as a stored plot. Unless it has the signature, it is sealed into blocks with
 * right checksums, or no record would ever be reached: its first byte then chooses a header. */
#include <stdio.h>
#include <unistd.h>

#include "base/checksum.h"
#include "device/plot/jump.h"
#include "device/plot/store/store.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void write_header(struct writer *records, unsigned choice)
{
    static const char *const machines[] = {
        [FORM_MOVES] = "grbl", [FORM_STEPS] = "ebb", [FORM_GCODE] = "marlin", [FORM_HPGL] = "hpgl"};
    static const char zeros[4 * 8 + 2] = {0}; /* the checksums, and two empty names */
    const uint8_t start[] = {STORE_VERSION, (uint8_t)choice};
    char profile[128];
    const int length =
        snprintf(profile, sizeof profile, "controller: %s\ntravel: [9, 9]\nsteps_per_mm: 40\n%s",
                 machines[choice], choice == FORM_HPGL ? "pen: {lift: servo, up: 1, down: 0}" : "");
    writer_bytes(records, start, sizeof start);
    writer_bytes(records, zeros, sizeof zeros);
    writer_format(records, "%c%s", length, profile);
}

static void seal(struct writer *file, const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct writer *records = writer_open_memory(&diagnostics);
    uint64_t checksum = CHECKSUM_START;
    if (records == NULL) {
        return;
    }
    writer_text(file, STORE_MAGIC);
    if (data[0] <= FORM_HPGL) {
        write_header(records, data[0]);
        (void)block_write(file, records, &checksum, &diagnostics);
    }
    writer_bytes(records, data + 1, size - 1);
    writer_bytes(records, &(uint8_t){TAG_END}, 1);
    (void)block_write(file, records, &checksum, &diagnostics);
    writer_discard(records);
}

static bool check_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    const struct store *store = user;
    const struct position middle_mm = plot_item_position(item, store->source.machine, 0.5);
    if (item->to.item < item->from.item || (item->text == NULL && !isfinite(middle_mm.xy.x))) {
        abort();
    }
    return true;
}

/* What opens must also play, from anywhere. */
static void check(const char *path)
{
    struct diagnostics diagnostics = {0};
    struct store store;
    struct jump jump;
    if (store_open(&store, path, "fuzz", &diagnostics)) {
        const struct plot_source *source = &store.source;
        if (!jump_to_time(source, source->duration_s / 2, &jump, &diagnostics) ||
            !source->run(source, jump.place.item, (struct item_sink){check_item, &store},
                         &diagnostics) ||
            !jump_back(source, jump.place, 1, &jump, &diagnostics)) {
            abort();
        }
    } else if (diagnostics.failure == FAILURE_NONE) {
        abort();
    }
    store_close(&store);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *file;
    struct diagnostics diagnostics = {0};
    file = file != NULL ? file : tmpfile();
    struct writer *contents = size > 0 && file != NULL ? writer_open_memory(&diagnostics) : NULL;
    if (contents == NULL) {
        return 0;
    }
    if (data[0] == (uint8_t)STORE_MAGIC[0]) {
        writer_bytes(contents, data, size);
    } else {
        seal(contents, data, size);
    }
    char path[32];
    size_t length = 0;
    const char *bytes = writer_contents(contents, &length);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    if (ftruncate(fileno(file), 0) == 0 &&
        pwrite(fileno(file), bytes, length, 0) == (ssize_t)length) {
        check(path);
    }
    writer_discard(contents);
    return 0;
}
