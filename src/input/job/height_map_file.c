#include "input/job/height_map_file.h"

#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/units.h"
#include "input/encoding.h"

/* Probing software prints the same grid line with different last digits. */
#define SAME_LINE_MM 0.011
#define LARGEST_VALUE_MM 1e6

enum {
    AXIS_COUNT = 3
};

struct probe {
    double values_mm[AXIS_COUNT];
    uint32_t line;
};

struct cell {
    const char *text;
    bool is_number;
    double value;
};

struct reader {
    struct place place;
    struct diagnostics *diagnostics;
    ARRAY(struct cell) cells;   /* of the current line */
    size_t columns[AXIS_COUNT]; /* which cell holds x, y and z */
    size_t cell_count;
    double units_mm[AXIS_COUNT];
    ARRAY(double) table_x_mm; /* empty unless the file is a table */
    ARRAY(struct probe) probes;
};

/* Between semicolons or tabs, a comma is a decimal one, as spreadsheets write it. */
static struct cell make_cell(char *text)
{
    text += strspn(text, " \t\"");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\"", text[length - 1]) != NULL) {
        text[--length] = '\0';
    }
    char *comma = strchr(text, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    struct cell cell = {.text = text};
    const char *rest = number_parse(text, &cell.value);
    cell.is_number = rest != NULL && *rest == '\0';
    if (comma != NULL) {
        *comma = ',';
    }
    return cell;
}

static char choose_separator(const char *line)
{
    for (const char *candidate = ";\t|,"; *candidate != '\0'; candidate++) {
        if (strchr(line, *candidate) != NULL) {
            return *candidate;
        }
    }
    return ' ';
}

static bool split_line(struct reader *reader, char *line)
{
    const char separator = choose_separator(line);
    reader->cells.count = 0;
    for (bool is_last = false; !is_last;) {
        line += strspn(line, " ");
        char *end = line;
        for (bool is_quoted = false; *end != '\0' && (is_quoted || *end != separator); end++) {
            is_quoted = is_quoted != (*end == '"');
        }
        is_last = *end == '\0';
        *end = '\0';
        if (!ARRAY_PUSH(&reader->cells, make_cell(line))) {
            return FAIL_MEMORY(reader->diagnostics);
        }
        line = end + 1;
    }
    while (reader->cells.count > 0 && ARRAY_LAST(&reader->cells).text[0] == '\0') {
        reader->cells.count--;
    }
    return true;
}

/* A line that names the three axes gives their order and units. Any other is a title. */
static void read_heading(struct reader *reader)
{
    size_t columns[AXIS_COUNT] = {0};
    unsigned named = 0;
    for (size_t index = 0; index < reader->cells.count; index++) {
        const char *name = reader->cells.items[index].text;
        const char initial = to_lower(name[0]);
        const int axis = initial == 'h' ? 2 : initial - 'x';
        if (axis >= 0 && axis < AXIS_COUNT) {
            columns[axis] = index;
            named |= 1U << axis;
        }
    }
    for (size_t axis = 0; axis < AXIS_COUNT && named == (1U << AXIS_COUNT) - 1; axis++) {
        const char *name = reader->cells.items[columns[axis]].text;
        reader->columns[axis] = columns[axis];
        reader->units_mm[axis] = strstr(name, "(in") || strstr(name, "inch") ? MM_PER_INCH : 1;
        reader->cell_count = reader->cells.count;
    }
}

static bool take_length(const struct reader *reader, size_t index, double unit_mm, double *value_mm)
{
    const struct cell *cell = &reader->cells.items[index];
    *value_mm = cell->value * unit_mm;
    return (cell->is_number && fabs(*value_mm) <= LARGEST_VALUE_MM) ||
           FAIL_AT(reader->diagnostics, reader->place, "value %zu needs a length, not \"%.40s\"",
                   index + 1, cell->text);
}

static bool read_values(struct reader *reader)
{
    if (reader->cells.count != reader->cell_count) {
        return FAIL_AT(reader->diagnostics, reader->place, "this line needs %zu values, not %zu",
                       reader->cell_count, reader->cells.count);
    }
    struct probe probe = {.line = reader->place.line};
    for (size_t column = 0; column < reader->table_x_mm.count; column++) {
        probe.values_mm[0] = reader->table_x_mm.items[column];
        if (!take_length(reader, 0, 1, &probe.values_mm[1]) ||
            !take_length(reader, column + 1, 1, &probe.values_mm[2]) ||
            !(ARRAY_PUSH(&reader->probes, probe) || FAIL_MEMORY(reader->diagnostics))) {
            return false;
        }
    }
    if (reader->table_x_mm.count > 0) {
        return true;
    }
    for (size_t axis = 0; axis < AXIS_COUNT; axis++) {
        if (!take_length(reader, reader->columns[axis], reader->units_mm[axis],
                         &probe.values_mm[axis])) {
            return false;
        }
    }
    return ARRAY_PUSH(&reader->probes, probe) || FAIL_MEMORY(reader->diagnostics);
}

static bool read_table_heading(struct reader *reader)
{
    reader->cell_count = reader->cells.count;
    for (size_t index = 1; index < reader->cells.count; index++) {
        double x_mm = 0;
        if (!take_length(reader, index, 1, &x_mm) ||
            !(ARRAY_PUSH(&reader->table_x_mm, x_mm) || FAIL_MEMORY(reader->diagnostics))) {
            return false;
        }
    }
    return true;
}

static bool read_line(struct reader *reader, char *line)
{
    if (!split_line(reader, line)) {
        return false;
    }
    const struct cell *cells = reader->cells.items;
    if (reader->cells.count == 0 || cells[0].text[0] == '#') {
        return true;
    }
    size_t numbers = 0;
    for (size_t index = 0; index < reader->cells.count; index++) {
        numbers += cells[index].is_number;
    }
    const bool has_begun = reader->probes.count > 0 || reader->table_x_mm.count > 0;
    if (!has_begun && numbers < 2) {
        read_heading(reader);
        return true;
    }
    const bool starts_table = !has_begun && !cells[0].is_number && reader->columns[0] == 0;
    return starts_table ? read_table_heading(reader) : read_values(reader);
}

static int compare_lengths(const void *first_item, const void *second_item)
{
    const double difference = *(const double *)first_item - *(const double *)second_item;
    return (difference > 0) - (difference < 0);
}

/* The distinct values along one axis, in rising order, or NULL without memory. */
static double *find_lines(const struct reader *reader, size_t axis, size_t *count)
{
    double *lines = calloc(reader->probes.count + 1, sizeof *lines);
    if (lines == NULL) {
        return NULL;
    }
    for (size_t index = 0; index < reader->probes.count; index++) {
        lines[index] = reader->probes.items[index].values_mm[axis];
    }
    qsort(lines, reader->probes.count, sizeof *lines, compare_lengths);
    for (size_t index = 0; index < reader->probes.count; index++) {
        if (*count == 0 || lines[index] - lines[*count - 1] > SAME_LINE_MM) {
            lines[(*count)++] = lines[index];
        }
    }
    return lines;
}

static int compare_probes(const void *first_item, const void *second_item)
{
    const struct probe *first = first_item;
    const struct probe *second = second_item;
    int order = compare_lengths(&first->values_mm[1], &second->values_mm[1]);
    order = order != 0 ? order : compare_lengths(&first->values_mm[0], &second->values_mm[0]);
    return order != 0 ? order : (first->line > second->line) - (first->line < second->line);
}

static void sort_onto_grid(struct reader *reader, const struct height_map *map)
{
    for (size_t index = 0; index < reader->probes.count; index++) {
        double *values = reader->probes.items[index].values_mm;
        values[0] =
            map->columns_mm[grid_line_before(map->columns_mm, map->column_count, values[0])];
        values[1] = map->rows_mm[grid_line_before(map->rows_mm, map->row_count, values[1])];
    }
    qsort(reader->probes.items, reader->probes.count, sizeof(struct probe), compare_probes);
}

static bool build_map(struct reader *reader, struct height_map *map)
{
    const size_t count = reader->probes.count;
    const struct probe *probes = reader->probes.items;
    map->columns_mm = find_lines(reader, 0, &map->column_count);
    map->rows_mm = find_lines(reader, 1, &map->row_count);
    map->heights_mm = calloc(count + 1, sizeof *map->heights_mm);
    if (map->columns_mm == NULL || map->rows_mm == NULL || map->heights_mm == NULL) {
        return FAIL_MEMORY(reader->diagnostics);
    }
    struct place place = {reader->place.file, 0, 0};
    if (probes == NULL || map->column_count < 2 || map->row_count < 2) {
        return FAIL_AT(reader->diagnostics, place,
                       "a height map needs a grid of at least 2 by 2 points, each as x,y,z");
    }
    sort_onto_grid(reader, map);
    for (size_t index = 0; index < count || index / map->column_count < map->row_count; index++) {
        const double *values = index < count ? probes[index].values_mm : NULL;
        if (values != NULL && index > 0 && values[0] == probes[index - 1].values_mm[0] &&
            values[1] == probes[index - 1].values_mm[1]) {
            place.line = probes[index].line;
            return FAIL_AT(reader->diagnostics, place, "the point %g, %g is also on line %u",
                           values[0], values[1], probes[index - 1].line);
        }
        const double x_mm = map->columns_mm[index % map->column_count];
        const double y_mm = map->rows_mm[index / map->column_count];
        if (values == NULL || values[0] != x_mm || values[1] != y_mm) {
            return FAIL_AT(reader->diagnostics, place, "the grid has no height at %g, %g", x_mm,
                           y_mm);
        }
        map->heights_mm[index] = values[2];
    }
    return true;
}

bool height_map_read(struct source *source, struct height_map *map, struct diagnostics *diagnostics)
{
    struct reader reader = {.place = {source->name, 0, 0},
                            .diagnostics = diagnostics,
                            .columns = {0, 1, 2},
                            .cell_count = AXIS_COUNT,
                            .units_mm = {1, 1, 1}};
    bool is_read = source_decode(source, NULL, diagnostics);
    for (char *line = source->bytes; is_read && *line != '\0';) {
        char *end = line + strcspn(line, "\r\n");
        char *next = end + (end[0] != '\0') + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        reader.place.line++;
        is_read = read_line(&reader, line);
        line = next;
    }
    is_read = is_read && build_map(&reader, map);
    ARRAY_FREE(&reader.cells);
    ARRAY_FREE(&reader.table_x_mm);
    ARRAY_FREE(&reader.probes);
    return is_read;
}

bool height_map_load(const struct tree_node *name, struct height_map *map,
                     struct diagnostics *diagnostics)
{
    if (name == NULL) {
        return true;
    }
    if (name->kind != TREE_TEXT || strcmp(name->text, "-") == 0) {
        return FAIL_AT(diagnostics, name->place, "\"height_map\" needs the name of a CSV file");
    }
    char *path = path_beside(name->place.file, name->text);
    struct source source = {0};
    const bool is_read =
        (path != NULL || FAIL_MEMORY(diagnostics)) && path_check_regular(path, NULL, diagnostics) &&
        source_read(&source, path, diagnostics) && height_map_read(&source, map, diagnostics);
    diagnostics_locate(diagnostics, name->place);
    source_free(&source);
    free(path);
    return is_read;
}
