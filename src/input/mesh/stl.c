#include "input/mesh/stl.h"

#include <inttypes.h>
#include <string.h>

#include "input/encoding.h"
#include "input/mesh/polygons.h"
#include "input/mesh/words.h"

enum {
    HEADER_BYTES = 84,
    FACET_BYTES = 50,
    VECTOR_BYTES = 12,
    OPENING_BYTES = 4096
};

static uint32_t read_word(const char *bytes)
{
    uint32_t word = 0;
    for (int index = 3; index >= 0; index--) {
        word = word << 8 | (unsigned char)bytes[index];
    }
    return word;
}

static double read_float(const char *bytes)
{
    const uint32_t word = read_word(bytes);
    float value = 0;
    memcpy(&value, &word, sizeof value);
    return (double)value;
}

static uint64_t stated_count(const struct source *source)
{
    return source->length >= HEADER_BYTES ? read_word(source->bytes + HEADER_BYTES - 4) : 0;
}

bool stl_has_binary_length(const struct source *source)
{
    return source->length == HEADER_BYTES + FACET_BYTES * stated_count(source);
}

/* Many binary files start with "solid" too, so it takes the next keyword, in any encoding. */
static bool is_text(const struct source *source)
{
    char letters[OPENING_BYTES + 1];
    size_t count = 0;
    for (size_t index = 0; index < source->length && index < OPENING_BYTES; index++) {
        const char letter = (char)(source->bytes[index] | ('a' - 'A'));
        if (letter >= 'a' && letter <= 'z') {
            letters[count++] = letter;
        }
    }
    letters[count] = '\0';
    return !stl_has_binary_length(source) &&
           (strstr(letters, "outerloop") != NULL || strstr(letters, "endsolid") != NULL);
}

static bool read_binary(const struct source *source, struct mesh *mesh,
                        struct diagnostics *diagnostics)
{
    const uint64_t count = stated_count(source);
    if (source->length < HEADER_BYTES + FACET_BYTES * count) {
        return FAIL(diagnostics, "the file is cut short, or is no STL file");
    }
    if (source->length >= HEADER_BYTES + FACET_BYTES * (count + 1)) {
        warn_at(diagnostics, (struct place){source->name, 0, 0},
                "the file goes on after the %" PRIu64
                " triangles that it states; the rest is left out",
                count);
    }
    if (!mesh_check(mesh, (double)count, diagnostics)) {
        return false;
    }
    for (size_t index = 0; index < 3 * count; index++) {
        const char *bytes =
            source->bytes + HEADER_BYTES + index / 3 * FACET_BYTES + (1 + index % 3) * VECTOR_BYTES;
        const struct vector at = {read_float(bytes), read_float(bytes + 4), read_float(bytes + 8)};
        if (!(vector_length(at) <= LARGEST_MESH_COORDINATE)) {
            return FAIL(diagnostics, "triangle %zu has a corner that is no usable number",
                        index / 3 + 1);
        }
        const uint32_t last = mesh_add_vertex(mesh, at);
        if (index % 3 == 2) {
            mesh_add_triangle(mesh, last - 2, last - 1, last);
        }
    }
    return true;
}

static bool read_line(struct words *words, struct face *face, bool *has_ended, struct mesh *mesh)
{
    struct diagnostics *diagnostics = words->diagnostics;
    *has_ended = words_take(words, "endsolid");
    if (*has_ended || words_take(words, "solid")) {
        return true;
    }
    while (words_continue(words)) {
        struct vector at;
        if (words_take(words, "vertex")) {
            if (!words_read_vertex(words, &at) ||
                !(ARRAY_PUSH(&face->corners, mesh_add_vertex(mesh, at)) ||
                  FAIL_MEMORY(diagnostics)) ||
                !mesh_check(mesh, 0, diagnostics)) {
                return false;
            }
        } else if (words_take(words, "endloop")) {
            if (!(face->corners.count >= 3 ||
                  FAIL_AT(diagnostics, words_place(words), "a facet needs three vertices")) ||
                !face_add_to_mesh(face, mesh, diagnostics)) {
                return false;
            }
        } else {
            *has_ended = words_take(words, "endsolid");
            words->next += strcspn(words->next, *has_ended ? "\r\n" : " \t\r\n");
        }
    }
    return true;
}

static bool read_text(const struct source *source, struct mesh *mesh,
                      struct diagnostics *diagnostics)
{
    struct words words = {source, source->bytes, diagnostics};
    struct face face = {0};
    bool has_ended = false;
    bool is_read = true;
    do {
        is_read = !words_continue(&words) || read_line(&words, &face, &has_ended, mesh);
    } while (is_read && words_next_line(&words));
    const bool is_whole = has_ended && face.corners.count == 0;
    ARRAY_FREE(&face.corners);
    return is_read && (is_whole || FAIL_AT(diagnostics, words_place(&words),
                                           "the file is cut short: \"endsolid\" is missing"));
}

bool stl_read(struct source *source, struct mesh *mesh, struct diagnostics *diagnostics)
{
    return is_text(source)
               ? source_decode(source, NULL, diagnostics) && read_text(source, mesh, diagnostics)
               : read_binary(source, mesh, diagnostics);
}
