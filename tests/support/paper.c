#include "support/paper.h"

#include "support/test.h"

#define CELL_MM 0.1
#define SAMPLE_MM 0.08
#define BORDER_MM 1.0

/* SIZE_MAX off the sheet, or on its outermost cells. */
static size_t cell_at(const struct paper *paper, struct point point_mm)
{
    const double column = (point_mm.x + BORDER_MM) * (1 / CELL_MM);
    const double row = (point_mm.y + BORDER_MM) * (1 / CELL_MM);
    if (column < 1 || row < 1 || column >= (double)paper->columns - 1 ||
        row >= (double)paper->rows - 1) {
        return SIZE_MAX;
    }
    return (size_t)row * paper->columns + (size_t)column;
}

static size_t neighbour(const struct paper *paper, size_t cell, size_t index)
{
    return cell + index / 3 * paper->columns + index % 3 - paper->columns - 1;
}

static void allow(struct paper *paper, struct point point_mm, bool is_needed)
{
    const size_t cell = cell_at(paper, point_mm);
    assert_true(cell != SIZE_MAX);
    for (size_t index = 0; index < 9; index++) {
        paper->is_near_drawing[neighbour(paper, cell, index)] = true;
    }
    if (is_needed &&
        (paper->drawing_cells.count == 0 || ARRAY_LAST(&paper->drawing_cells) != cell)) {
        assert_true(ARRAY_PUSH(&paper->drawing_cells, cell));
    }
}

static void add_path(struct paper *paper, struct path path)
{
    struct curve curve;
    allow(paper, path_start(path), true);
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        double hull_mm = 0;
        for (int index = 0; index < curve.degree; index++) {
            hull_mm += point_distance(curve.points[index], curve.points[index + 1]);
        }
        const size_t count = 1 + (size_t)(3 * hull_mm / SAMPLE_MM);
        for (size_t index = 1; index <= count; index++) {
            allow(paper, curve_point(&curve, (double)index / (double)count), true);
        }
    }
}

struct paper paper_for(const struct drawing *drawing)
{
    const struct point corner_mm = drawing_bounds(drawing).max;
    struct paper paper = {.columns = (size_t)((corner_mm.x + 2 * BORDER_MM) / CELL_MM),
                          .rows = (size_t)((corner_mm.y + 2 * BORDER_MM) / CELL_MM)};
    paper.is_near_drawing = calloc(paper.rows, paper.columns);
    paper.has_ink = calloc(paper.rows, paper.columns);
    assert_true(paper.is_near_drawing != NULL && paper.has_ink != NULL);
    allow(&paper, (struct point){0, 0}, false);
    for (size_t layer = 0; layer < drawing->layers.count; layer++) {
        const struct paths *paths = &drawing->layers.items[layer].paths;
        for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
            add_path(&paper, paths_get(paths, stroke));
        }
    }
    return paper;
}

void paper_free(struct paper *paper)
{
    free(paper->is_near_drawing);
    free(paper->has_ink);
    ARRAY_FREE(&paper->drawing_cells);
    ARRAY_FREE(&paper->history);
}

static void draw(struct point from_mm, struct point to_mm, void *user)
{
    struct paper *paper = user;
    const size_t count = 1 + (size_t)(point_distance(from_mm, to_mm) / SAMPLE_MM);
    const struct point stride = point_scale(point_subtract(to_mm, from_mm), 1 / (double)count);
    for (size_t index = 1; index <= count; index++) {
        const struct point point_mm = point_add(from_mm, point_scale(stride, (double)index));
        const size_t cell = cell_at(paper, point_mm);
        if (cell != SIZE_MAX && paper->is_near_drawing[cell]) {
            paper->has_ink[cell] = true;
        } else if (paper->stray_count++ == 0) {
            paper->stray_mm = point_mm;
        }
    }
    const struct ink_reading reading = {paper->device->now_s, paper->device->ink_mm};
    assert_true(ARRAY_PUSH(&paper->history, reading));
}

void paper_load(struct paper *paper, struct virtual_device *device)
{
    memset(paper->has_ink, 0, paper->rows * paper->columns);
    paper->history.count = 0;
    paper->stray_count = 0;
    paper->device = device;
    device->ink = (struct ink_sink){draw, paper};
}

bool paper_is_complete(const struct paper *paper, struct point *missing_mm)
{
    for (size_t index = 0; index < paper->drawing_cells.count; index++) {
        const size_t cell = paper->drawing_cells.items[index];
        bool has_ink = paper->has_ink[cell];
        for (size_t next = 0; next < 9 && !has_ink; next++) {
            has_ink = paper->has_ink[neighbour(paper, cell, next)];
        }
        if (!has_ink) {
            const size_t row = cell / paper->columns;
            *missing_mm = (struct point){(double)(cell % paper->columns) * CELL_MM - BORDER_MM,
                                         (double)row * CELL_MM - BORDER_MM};
            return false;
        }
    }
    return true;
}

double paper_ink_at(const struct paper *paper, double time_s)
{
    double ink_mm = 0;
    for (size_t index = 0;
         index < paper->history.count && paper->history.items[index].time_s <= time_s; index++) {
        ink_mm = paper->history.items[index].ink_mm;
    }
    return ink_mm;
}

void assert_paper_is_right(const struct paper *paper)
{
    struct point missing_mm;
    if (paper->stray_count > 0) {
        fail_msg("stray ink at %g, %g", paper->stray_mm.x, paper->stray_mm.y);
    }
    if (!paper_is_complete(paper, &missing_mm)) {
        fail_msg("no ink at %g, %g", missing_mm.x, missing_mm.y);
    }
}
