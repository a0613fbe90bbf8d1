#include "input/job/shape_kind.h"

#include "input/job/scope.h"
#include "input/job/shape_entry.h"

bool shape_read_keys(const struct shape_input *input, void *target, struct diagnostics *diagnostics)
{
    const struct tree_node *map = input->value;
    for (size_t index = 0; map->kind == TREE_MAP && index < map->count; index++) {
        const struct tree_node *name = tree_key(map, index);
        if (keys_find(shape_keys, name->text) != NULL &&
            keys_find(input->kind->keys, name->text) == NULL) {
            return FAIL_AT(diagnostics, name->place,
                           "unknown key \"%s\"; it belongs beside \"%s\", not inside it",
                           name->text, input->kind->name);
        }
    }
    return keys_read(input->kind->keys, input->kind->name, map, target, diagnostics);
}

bool shape_read_keys_or_first(const struct shape_input *input, void *target,
                              struct diagnostics *diagnostics)
{
    if (input->value->kind == TREE_MAP) {
        return shape_read_keys(input, target, diagnostics);
    }
    struct key first = input->kind->keys[0];
    first.name = input->kind->name;
    return key_read(&first, input->value, target, diagnostics);
}

struct place shape_place_of(const struct shape_input *input, const char *name)
{
    const struct tree_node *node = tree_find(input->value, name);
    return node != NULL ? node->place : input->value->place;
}

bool shape_check_either(const struct shape_input *input, const char *first, const char *second,
                        bool needs_one, struct diagnostics *diagnostics)
{
    if (needs_one && input->value->kind == TREE_MAP && tree_find(input->value, first) == NULL &&
        tree_find(input->value, second) == NULL) {
        return FAIL(diagnostics, "\"%s\" needs the key \"%s\" or \"%s\"", input->kind->name, first,
                    second);
    }
    return keys_check_not_both(input->value, first, second, diagnostics);
}

double shape_magnification(const struct shape_input *input)
{
    return input->scope->magnification;
}

bool shape_set_equation(struct shape_input *input, const struct implicit_curve *equation,
                        struct diagnostics *diagnostics)
{
    struct drawing *drawing = input->scope->drawing;
    input->shape.implicit = (uint32_t)drawing->implicits.count + 1;
    return ARRAY_PUSH(&drawing->implicits, *equation) || FAIL_MEMORY(diagnostics);
}
