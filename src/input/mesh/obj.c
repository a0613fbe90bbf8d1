#include "input/mesh/obj.h"

#include <string.h>

#include "base/number.h"
#include "input/mesh/polygons.h"
#include "input/mesh/words.h"

struct obj {
    struct words words;
    struct mesh *mesh;
    size_t first_vertex;
    struct face face;
    const char *group;
    bool is_in_object;
    bool is_in_group;
    bool has_warned;
};

/* "7", "7/2", "7//4" or "-1", which is the latest vertex. */
static bool read_corner(struct obj *obj)
{
    struct words *words = &obj->words;
    const double count = (double)(obj->mesh->vertices.count - obj->first_vertex);
    double number = 0;
    const char *end = number_parse(words->next, &number);
    const double index = number < 0 ? count + number : number - 1;
    if (end == NULL || strchr("/ \t\r\n#\\", *end) == NULL || index != floor(index) || index < 0 ||
        index >= count) {
        return FAIL_AT(words->diagnostics, words_place(words),
                       "expected the number of one of the %.0f vertices so far", count);
    }
    words->next = end + (*end == '/' ? strcspn(end, " \t\r\n#\\") : 0);
    return ARRAY_PUSH(&obj->face.corners, (uint32_t)obj->first_vertex + (uint32_t)index) ||
           FAIL_MEMORY(words->diagnostics);
}

static bool read_face(struct obj *obj)
{
    struct words *words = &obj->words;
    while (words_continue(words)) {
        if (!read_corner(obj)) {
            return false;
        }
    }
    if (obj->face.corners.count < 3) {
        return FAIL_AT(words->diagnostics, words_place(words), "a face needs three vertices");
    }
    if (obj->group != NULL && !obj->is_in_object && !obj->is_in_group) {
        obj->face.corners.count = 0;
    }
    return face_add_to_mesh(&obj->face, obj->mesh, words->diagnostics);
}

/* The line may list several names, and a name may hold spaces. */
static bool names_group(struct obj *obj)
{
    struct words *words = &obj->words;
    while (obj->group != NULL && words_continue(words)) {
        if (words_take(words, obj->group)) {
            return true;
        }
        words->next += strcspn(words->next, " \t\r\n");
    }
    return false;
}

static bool read_line(struct obj *obj)
{
    struct words *words = &obj->words;
    struct vector at = {0};
    if (words_take(words, "v")) {
        const bool is_read = words_read_vertex(words, &at);
        (void)mesh_add_vertex(obj->mesh, at);
        return is_read && mesh_check(obj->mesh, 0, words->diagnostics);
    }
    if (words_take(words, "f")) {
        return read_face(obj);
    }
    if (words_take(words, "o")) {
        obj->is_in_object = names_group(obj);
        obj->is_in_group = false;
    } else if (words_take(words, "g")) {
        obj->is_in_group = names_group(obj);
    } else if (!obj->has_warned && (words_take(words, "l") || words_take(words, "p") ||
                                    words_take(words, "curv") || words_take(words, "surf"))) {
        warn_at(words->diagnostics, words_place(words),
                "points, lines and free-form surfaces are left out; only faces are read");
        obj->has_warned = true;
    }
    return true;
}

bool obj_read(const struct source *source, const char *group, struct mesh *mesh,
              struct diagnostics *diagnostics)
{
    struct obj obj = {.words = {source, source->bytes, diagnostics},
                      .mesh = mesh,
                      .first_vertex = mesh->vertices.count,
                      .group = group};
    bool is_read = read_line(&obj);
    while (is_read && words_next_line(&obj.words)) {
        is_read = read_line(&obj);
    }
    ARRAY_FREE(&obj.face.corners);
    return is_read;
}
