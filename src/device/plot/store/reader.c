#include "device/plot/store/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/checksum.h"
#include "device/driver/driver.h"

struct header {
    uint64_t job_checksum;
    uint64_t machine_checksum;
};

static bool check_form(const struct machine *machine, enum store_form form,
                       struct diagnostics *diagnostics)
{
    const struct driver_type *type = driver_type_for(machine, diagnostics);
    const bool is_hpgl = machine->controller == CONTROLLER_HPGL;
    return type != NULL && (((form == FORM_STEPS) == type->takes_steps &&
                             form != (is_hpgl ? FORM_GCODE : FORM_HPGL)) ||
                            FAIL(diagnostics, "the stored plot does not suit its own controller"));
}

static bool read_header(struct store *store, struct steps_cursor *cursor, struct header *header,
                        struct diagnostics *diagnostics)
{
    if (steps_read_number(cursor, UINT32_MAX) != STORE_VERSION) {
        return store_check_cursor(cursor, diagnostics) &&
               FAIL(diagnostics, "the stored plot is from a later release of inkstep");
    }
    store->form = (enum store_form)steps_read_number(cursor, FORM_HPGL);
    header->job_checksum = steps_read_word(cursor);
    header->machine_checksum = steps_read_word(cursor);
    store->given.job_checksum = steps_read_word(cursor);
    store->given.profile_checksum = steps_read_word(cursor);
    const struct steps_text reference = steps_read_text(cursor);
    const struct steps_text name = steps_read_text(cursor);
    const struct steps_text profile = steps_read_text(cursor);
    const struct steps_text messages =
        cursor->offset < cursor->end ? steps_read_text(cursor) : (struct steps_text){"", 0};
    store->pause_messages = strndup(messages.bytes, messages.length);
    store->given.profile = store->profile = strndup(reference.bytes, reference.length);
    return ((store->profile != NULL && store->pause_messages != NULL) ||
            FAIL_MEMORY(diagnostics)) &&
           store_check_cursor(cursor, diagnostics) &&
           steps_parse_machine(name, profile, &store->machine, diagnostics) &&
           check_form(&store->machine, store->form, diagnostics);
}

static bool read_start(struct store *store, struct header *header, struct diagnostics *diagnostics)
{
    struct block_reader blocks = {.next = store->first_items};
    char magic[STORE_MAGIC_LENGTH];
    if (pread(blocks.next.descriptor, magic, sizeof magic, 0) != sizeof magic ||
        memcmp(magic, STORE_MAGIC, sizeof magic) != 0) {
        steps_set_fault(&blocks.cursor, "its start is damaged");
    }
    const bool is_read = block_reader_advance(&blocks)
                             ? read_header(store, &blocks.cursor, header, diagnostics)
                             : store_check_cursor(&blocks.cursor, diagnostics);
    store->first_items = blocks.next;
    block_reader_free(&blocks);
    return is_read;
}

bool store_open(struct store *store, const char *path, const char *job_name,
                struct diagnostics *diagnostics)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    *store = (struct store){.is_open = descriptor >= 0,
                            .first_items = {descriptor, STORE_MAGIC_LENGTH, CHECKSUM_START},
                            .lines = {.text.name = job_name, .machine = &store->machine}};
    struct header header = {0};
    if (!store->is_open) {
        return FAIL(diagnostics, "the stored plot cannot be read: %s", strerror(errno));
    }
    if (!read_start(store, &header, diagnostics)) {
        return false;
    }
    if (store->form == FORM_MOVES || store->form == FORM_STEPS) {
        store->source = store_item_source(store);
    } else if (!store_load_lines(store, diagnostics)) {
        return false;
    }
    const bool is_whole = plot_source_measure(&store->source, diagnostics);
    store->source.pause_messages = store->pause_messages;
    store->source.job_checksum = header.job_checksum;
    store->source.machine_checksum = header.machine_checksum;
    return is_whole;
}

void store_close(struct store *store)
{
    if (store->is_open) {
        (void)close(store->first_items.descriptor);
    }
    free(store->profile);
    free(store->pause_messages);
    machine_free(&store->machine);
    program_file_free(&store->lines);
    *store = (struct store){0};
}
