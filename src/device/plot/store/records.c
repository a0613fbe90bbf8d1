#include "device/plot/store/records.h"

bool store_check_cursor(const struct steps_cursor *cursor, struct diagnostics *diagnostics)
{
    return cursor->fault == NULL ||
           FAIL(diagnostics, "the stored plot cannot be read: %s", cursor->fault);
}

bool store_read_records(const struct store *store,
                        bool (*read)(struct steps_cursor *cursor, unsigned tag, void *user,
                                     struct diagnostics *diagnostics),
                        void *user, struct diagnostics *diagnostics)
{
    struct block_reader blocks = {.next = store->first_items};
    bool is_well = true;
    while (is_well && block_reader_advance(&blocks)) {
        const unsigned tag = (unsigned)steps_read_byte(&blocks.cursor);
        if (tag == TAG_END) {
            break;
        }
        is_well = read(&blocks.cursor, tag, user, diagnostics);
    }
    block_reader_free(&blocks);
    return store_check_cursor(&blocks.cursor, diagnostics) && is_well;
}
