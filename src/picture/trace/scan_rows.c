#include "picture/trace/scan_rows.h"

/* A side that is a whole number of cells must not lose one to rounding. */
#define CELL_SLACK 1e-6
/* A run goes on while its cells are within so many levels of their mean. Otherwise the grain of a
 * photograph would change the power at every cell. */
#define RUN_SPREAD 0.75

struct scanner {
    const struct field *darkness;
    const struct scan_rules *rules;
    struct transform to_page; /* from cells */
    struct transform to_field;
    size_t columns;
    size_t rows;
    /* These have a spare cell at each end. */
    float *levels; /* of the current row */
    float *errors; /* for the next */
    bool goes_back;
    struct paths *paths;
};

static bool lay_grid(struct scanner *scanner, struct diagnostics *diagnostics)
{
    const struct scan_rules *rules = scanner->rules;
    const struct transform cells =
        transform_then(transform_scaling(rules->spacing_mm, rules->spacing_mm),
                       transform_rotation(rules->angle_degrees));
    struct transform from_page;
    struct transform into_field;
    if (!transform_invert(&cells, &from_page) ||
        !transform_invert(&rules->placement, &into_field)) {
        return FAIL(diagnostics, "the picture is too small to draw");
    }
    const struct transform from_field = transform_then(rules->placement, from_page);
    const struct box extent =
        transform_box(&from_field, (struct box){{0, 0}, scanner->darkness->size_mm});
    const struct point count = {floor(box_size(extent).x + CELL_SLACK),
                                floor(box_size(extent).y + CELL_SLACK)};
    if (count.x * count.y > SCAN_CELL_LIMIT) {
        return FAIL(diagnostics,
                    "the scan is over the limit of %d million cells; raise \"spacing\"",
                    SCAN_CELL_LIMIT / 1000000);
    }
    scanner->columns = (size_t)count.x;
    scanner->rows = (size_t)count.y;
    scanner->to_page = transform_then(transform_translation(extent.min), cells);
    scanner->to_field = transform_then(scanner->to_page, into_field);
    return true;
}

static void sample_row(struct scanner *scanner, size_t row)
{
    const struct box field = {{0, 0}, scanner->darkness->size_mm};
    for (size_t column = 0; column < scanner->columns; column++) {
        const struct point at = transform_point(
            &scanner->to_field, (struct point){(double)column + 0.5, (double)row + 0.5});
        scanner->levels[column + 1] =
            box_contains(field, (struct box){at, at})
                ? (float)(field_sample(scanner->darkness, at) * scanner->rules->levels)
                : 0;
    }
}

/* Floyd and Steinberg's weights, in alternate directions so that no pattern leans. What is white
 * stays so, and keeps no error. */
static void dither_row(struct scanner *scanner, size_t row)
{
    const float most = (float)scanner->rules->levels;
    const long way = row % 2 == 0 ? 1 : -1;
    float ahead = 0;
    float below_ahead = 0;
    for (size_t step = 0; step < scanner->columns; step++) {
        const size_t cell = way > 0 ? step + 1 : scanner->columns - step;
        float *errors = scanner->errors + cell;
        const bool is_white = scanner->levels[cell] < most / 200;
        const float wanted = is_white ? 0 : scanner->levels[cell] + errors[0] + ahead;
        scanner->levels[cell] = (float)clamp(round((double)wanted), 0, (double)most);
        const float error = (wanted - scanner->levels[cell]) / 16;
        ahead = 7 * error;
        errors[-way] += 3 * error;
        errors[0] = 5 * error + below_ahead;
        below_ahead = error;
    }
}

static void add_run(struct scanner *scanner, size_t row, size_t first, size_t end, double level)
{
    const size_t edges[] = {scanner->goes_back ? scanner->columns - first : first,
                            scanner->goes_back ? scanner->columns - end : end};
    const double y = (double)row + 0.5;
    scanner->paths->shape = scanner->rules->first_shape + (uint32_t)level - 1;
    paths_move_to(scanner->paths,
                  transform_point(&scanner->to_page, (struct point){(double)edges[0], y}));
    paths_line_to(scanner->paths,
                  transform_point(&scanner->to_page, (struct point){(double)edges[1], y}));
}

static double level_at(const struct scanner *scanner, size_t step)
{
    return (double)scanner->levels[scanner->goes_back ? scanner->columns - step : step + 1];
}

static void add_row(struct scanner *scanner, size_t row)
{
    const size_t stroke_count = scanner->paths->strokes.count;
    for (size_t first = 0, end = 1; first < scanner->columns; first = end++) {
        double sum = level_at(scanner, first);
        if (sum < 0.5) {
            continue;
        }
        for (; end < scanner->columns && level_at(scanner, end) >= 0.5 &&
               fabs(level_at(scanner, end) - sum / (double)(end - first)) <= RUN_SPREAD;
             end++) {
            sum += level_at(scanner, end);
        }
        add_run(scanner, row, first, end,
                clamp(round(sum / (double)(end - first)), 1, scanner->rules->levels));
    }
    if (scanner->paths->strokes.count > stroke_count && !scanner->rules->keeps_direction) {
        scanner->goes_back = !scanner->goes_back;
    }
}

bool scan_rows(const struct field *darkness, const struct scan_rules *rules, struct paths *paths,
               struct diagnostics *diagnostics)
{
    struct scanner scanner = {.darkness = darkness, .rules = rules, .paths = paths};
    if (!lay_grid(&scanner, diagnostics)) {
        return false;
    }
    scanner.levels = calloc(2 * (scanner.columns + 2), sizeof *scanner.levels);
    if (scanner.levels == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    scanner.errors = scanner.levels + scanner.columns + 2;
    for (size_t row = 0; row < scanner.rows && paths->strokes.count <= SCAN_RUN_LIMIT; row++) {
        sample_row(&scanner, row);
        if (rules->dithers) {
            dither_row(&scanner, row);
        }
        add_row(&scanner, row);
    }
    free(scanner.levels);
    return paths->strokes.count <= SCAN_RUN_LIMIT ||
           FAIL(diagnostics,
                "the scan is over the limit of %d million changes of power; raise \"spacing\"",
                SCAN_RUN_LIMIT / 1000000);
}
