#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "device/plot/journal.h"

enum {
    BODY_BYTES = JOURNAL_RECORD_BYTES - 17
};

static void check(const char *bytes, size_t length)
{
    struct diagnostics diagnostics = {0};
    struct journal_record record;
    struct journal_record again;
    uint64_t sequence = 0;
    char text[JOURNAL_RECORD_BYTES + 1];
    if (!journal_parse(bytes, length, &record, &sequence, &diagnostics)) {
        return;
    }
    journal_format(text, &record, sequence);
    if (!(record.place.fraction >= 0 && record.place.fraction <= 1 && record.done_s >= 0) ||
        !journal_parse(text, JOURNAL_RECORD_BYTES, &again, &sequence, &diagnostics) ||
        again.place.item != record.place.item || again.place.fraction > record.place.fraction) {
        abort();
    }
}

/* The input is also tried with a right checksum, which the fuzzer would never find. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char sealed[JOURNAL_RECORD_BYTES + 1];
    memset(sealed, ' ', BODY_BYTES);
    memcpy(sealed, data, size < BODY_BYTES ? size : BODY_BYTES);
    (void)snprintf(sealed + BODY_BYTES, sizeof sealed - BODY_BYTES, "%016" PRIx64 "\n",
                   checksum_add(CHECKSUM_START, sealed, BODY_BYTES));
    check((const char *)data, size);
    check(sealed, JOURNAL_RECORD_BYTES);
    return 0;
}
