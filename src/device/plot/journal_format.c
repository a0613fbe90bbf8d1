/* A journal is two lines of equal length, written in turn, so that a torn write spoils only the
 * newer. Each is "inkstep-journal", its version, whole numbers, padding and a checksum. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/checksum.h"
#include "base/text.h"
#include "device/plot/journal.h"

#define MAGIC "inkstep-journal "
#define MILLION 1e6

enum {
    ALL_AXIS_BITS = 7,
    CHECKSUM_DIGITS = 16,
    BODY_BYTES = JOURNAL_RECORD_BYTES - CHECKSUM_DIGITS - 1
};

enum field {
    FIELD_VERSION,
    FIELD_SEQUENCE,
    FIELD_JOB,
    FIELD_MACHINE,
    FIELD_ITEM,
    FIELD_FRACTION, /* this and the next four are in millionths */
    FIELD_DONE,
    FIELD_OFFSET_X,
    FIELD_OFFSET_Y,
    FIELD_OFFSET_Z,
    FIELD_LOST,
    FIELD_ORIGIN_XY, /* version 1 ends before this */
    FIELD_ORIGIN_Z,
    FIELD_HOMED,
    FIELD_ASKS_FOR_TOOL,
    FIELD_COUNT,
};

static int64_t millionths(double value)
{
    const double largest = 1e9;
    return llround(clamp(value, -largest, largest) * MILLION);
}

static void format_checksum(char digits[CHECKSUM_DIGITS + 2], const char *body)
{
    (void)snprintf(digits, CHECKSUM_DIGITS + 2, "%016" PRIx64 "\n",
                   checksum_add(CHECKSUM_START, body, BODY_BYTES));
}

void journal_format(char text[JOURNAL_RECORD_BYTES + 1], const struct journal_record *record,
                    uint64_t sequence)
{
    const struct position offset = record->offset_mm;
    const int length =
        snprintf(text, BODY_BYTES,
                 MAGIC "%d %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRId64 " %" PRId64
                       " %" PRId64 " %" PRId64 " %" PRId64 " %d %" PRIu64 " %" PRIu64 " %u %d",
                 JOURNAL_VERSION, sequence, record->job_checksum, record->machine_checksum,
                 record->place.item, (int64_t)(record->place.fraction * MILLION),
                 millionths(record->done_s), millionths(offset.xy.x), millionths(offset.xy.y),
                 millionths(offset.z), record->is_position_lost, record->origin_ids[0],
                 record->origin_ids[1], record->homed_axes & ALL_AXIS_BITS, record->asks_for_tool);
    memset(text + length, ' ', BODY_BYTES - (size_t)length);
    format_checksum(text + BODY_BYTES, text);
}

static bool read_fields(const char *bytes, uint64_t fields[FIELD_COUNT])
{
    char body[BODY_BYTES + 1] = {0};
    char checksum[CHECKSUM_DIGITS + 2];
    memcpy(body, bytes, BODY_BYTES);
    format_checksum(checksum, body);
    if (!text_starts_with(body, MAGIC) ||
        memcmp(checksum, bytes + BODY_BYTES, CHECKSUM_DIGITS + 1) != 0) {
        return false;
    }
    const char *cursor = body + strlen(MAGIC);
    for (size_t index = 0; index < (fields[FIELD_VERSION] == 1 ? FIELD_ORIGIN_XY : FIELD_COUNT);
         index++) {
        char *end = NULL;
        fields[index] = strtoull(cursor, &end, 10);
        if (end == cursor || *end != ' ') {
            return false;
        }
        cursor = end;
    }
    return fields[FIELD_VERSION] >= 1 && fields[FIELD_VERSION] <= JOURNAL_VERSION &&
           (double)fields[FIELD_FRACTION] <= MILLION && fields[FIELD_DONE] <= INT64_MAX &&
           fields[FIELD_LOST] <= 1 && fields[FIELD_HOMED] <= ALL_AXIS_BITS &&
           fields[FIELD_ASKS_FOR_TOOL] <= 1;
}

static double from_millionths(uint64_t field)
{
    return (field > INT64_MAX ? -(double)(0 - field) : (double)field) / MILLION;
}

static bool is_from_later_release(const char *bytes, size_t length)
{
    char start[sizeof MAGIC + 8] = {0};
    memcpy(start, bytes, length < sizeof start ? length : sizeof start - 1);
    return text_starts_with(start, MAGIC) &&
           strtol(start + strlen(MAGIC), NULL, 10) > JOURNAL_VERSION;
}

bool journal_parse(const char *bytes, size_t length, struct journal_record *record,
                   uint64_t *sequence, struct diagnostics *diagnostics)
{
    bool is_found = false;
    for (size_t slot = 0; slot < JOURNAL_RECORDS && (slot + 1) * JOURNAL_RECORD_BYTES <= length;
         slot++) {
        uint64_t fields[FIELD_COUNT] = {0};
        if (read_fields(bytes + slot * JOURNAL_RECORD_BYTES, fields) &&
            (!is_found || fields[FIELD_SEQUENCE] > *sequence)) {
            is_found = true;
            *sequence = fields[FIELD_SEQUENCE];
            *record = (struct journal_record){
                .job_checksum = fields[FIELD_JOB],
                .machine_checksum = fields[FIELD_MACHINE],
                .place = {fields[FIELD_ITEM], from_millionths(fields[FIELD_FRACTION])},
                .done_s = from_millionths(fields[FIELD_DONE]),
                .offset_mm = {{from_millionths(fields[FIELD_OFFSET_X]),
                               from_millionths(fields[FIELD_OFFSET_Y])},
                              from_millionths(fields[FIELD_OFFSET_Z])},
                .is_position_lost = fields[FIELD_LOST] != 0,
                .origin_ids = {fields[FIELD_ORIGIN_XY], fields[FIELD_ORIGIN_Z]},
                .homed_axes = (unsigned)fields[FIELD_HOMED],
                .asks_for_tool = fields[FIELD_ASKS_FOR_TOOL] != 0,
            };
        }
    }
    return is_found || FAIL(diagnostics, "%s",
                            is_from_later_release(bytes, length)
                                ? "the journal is from a later release of inkstep"
                                : "the journal is damaged, so the plot cannot be resumed");
}
