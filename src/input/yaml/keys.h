/* Reads YAML maps into structs, by tables with one row per key:
 *
 *     static const struct key circle_keys[] = {
 *         {"center", read_point, offsetof(struct circle, center), QUANTITY_LENGTH},
 *         {"radius", read_number, offsetof(struct circle, radius), QUANTITY_LENGTH,
 *          .range = NOT_NEGATIVE, .required = true},
 *         {0},
 *     };
 *
 * Keys and choices are matched in either case. A field whose key is absent is left alone. */
#ifndef INPUT_YAML_KEYS_H
#define INPUT_YAML_KEYS_H

#include "base/suggest.h"
#include "base/units.h"
#include "geom/point.h"
#include "input/yaml/tree.h"

/* No number in a file may be larger, so that sums and products of them stay finite. */
#define LARGEST_NUMBER 1e9

/* All zero allows any number up to LARGEST_NUMBER in size. */
struct range {
    double least;
    double most;
    bool excludes_least;
};

/* clang-format off */
#define POSITIVE {0, LARGEST_NUMBER, true}
#define NOT_NEGATIVE {0, LARGEST_NUMBER, false}
#define BETWEEN(least, most) {least, most, false}
/* clang-format on */

/* For `given`. */
#define GIVEN_AT(type, member) (offsetof(type, member) + 1)

struct key;
typedef bool key_reader(const struct key *key, const struct tree_node *node, void *field,
                        struct diagnostics *diagnostics);

struct key {
    const char *name; /* NULL ends a table */
    key_reader *read;
    size_t offset;
    enum quantity quantity;
    struct range range;
    const char *const *choices; /* ended by NULL */
    const struct key *keys;     /* what a map here, or each map of a list here, may hold */
    bool required;
    size_t given; /* a bool to set if the key is present, or 0 */
};

struct numbers {
    ARRAY_OF(double);
};

struct points {
    ARRAY_OF(struct point);
};

/* Each comment gives the type of the field. What a field owns is the caller's to free, also on
 * failure. */
key_reader read_number;  /* double */
key_reader read_unit;    /* double, the size in mm of a unit such as "in" */
key_reader read_count;   /* uint32_t */
key_reader read_flag;    /* bool */
key_reader read_choice;  /* an enum whose values index `choices` */
key_reader read_text;    /* const char *, valid as long as the tree */
key_reader read_string;  /* char *, owned; what it held is freed */
key_reader read_point;   /* struct point, from [x, y] */
key_reader read_pair;    /* struct point, from [x, y] or one number for both */
key_reader read_box;     /* struct box, from two corners or [xmin, ymin, xmax, ymax] */
key_reader read_numbers; /* struct numbers */
key_reader read_points;  /* struct points */
key_reader read_map;     /* the struct that `keys` describes */
key_reader read_later;   /* const struct tree_node *, for a value that depends on others */

/* Whether the node is true, false or another spelling of them. */
bool flag_parse(const struct tree_node *node, bool *value);

/* Reads a map into `target`. `owner` names the map in messages. */
bool keys_read(const struct key *keys, const char *owner, const struct tree_node *map, void *target,
               struct diagnostics *diagnostics);

bool keys_check_not_both(const struct tree_node *map, const char *first, const char *second,
                         struct diagnostics *diagnostics);

/* The parts of keys_read, for maps whose keys come from several tables. */
const struct key *keys_find(const struct key *keys, const char *name);
bool key_read(const struct key *key, const struct tree_node *node, void *target,
              struct diagnostics *diagnostics);
/* Records a map's unknown key, with advice from `keys` and from what `suggestion` has been offered.
 */
void keys_record_unknown(const struct key *keys, const struct tree_node *name,
                         struct suggestion *suggestion, struct diagnostics *diagnostics);

/* Records `"name" needs <wanted>, not <what the node is>`. */
void record_mismatch(const char *name, const struct tree_node *node, const char *wanted,
                     struct diagnostics *diagnostics);
#define FAIL_MISMATCH(name, node, wanted, diagnostics)                                             \
    (record_mismatch(name, node, wanted, diagnostics), false)

/* Checks a file's `version`, before its other keys can be called unknown. */
bool version_check(const struct tree_node *root, uint32_t newest, struct diagnostics *diagnostics);

#endif
