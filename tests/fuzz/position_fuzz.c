/* The memory of the position: whatever is read must come out the same when it is written again. */
#include <stdlib.h>

#include "device/position/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct knowledge first;
    struct knowledge second;
    struct writer *text = writer_open_memory(&diagnostics);
    if (text == NULL) {
        return 0;
    }
    writer_text(text, "inkstep-position 1\n");
    writer_bytes(text, data, size);
    if (position_memory_parse(writer_contents(text, NULL), &first)) {
        writer_rewind(text);
        position_memory_write(&first, text);
        if (!position_memory_parse(writer_contents(text, NULL), &second) ||
            second.bearings[BEARING_Z].origin_id != first.bearings[BEARING_Z].origin_id ||
            position_distance(knowledge_position(&first), knowledge_position(&second)) >
                SAME_POSITION_MM) {
            abort();
        }
    }
    writer_discard(text);
    return 0;
}
