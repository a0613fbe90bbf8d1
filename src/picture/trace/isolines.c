#include "picture/trace/isolines.h"

#include <stdint.h>

struct cell {
    long x;
    long y;
};

struct marcher {
    const struct field *field;
    float level;
    uint8_t *is_passed; /* for each cell: a loop has gone between it and the one to its left */
    struct point_chain loop;
};

static bool is_in_field(const struct field *field, struct cell cell)
{
    return (size_t)cell.x < field->columns && (size_t)cell.y < field->rows;
}

/* Beyond the edge, the field is below any level. */
static float height_at(const struct marcher *marcher, struct cell cell)
{
    return is_in_field(marcher->field, cell)
               ? field_row(marcher->field, (size_t)cell.y)[cell.x] - marcher->level
               : -HUGE_VALF;
}

static struct cell moved(struct cell cell, struct cell by)
{
    return (struct cell){cell.x + by.x, cell.y + by.y};
}

static void add_crossing(struct marcher *marcher, struct cell inside, struct cell outward)
{
    const struct cell outside = moved(inside, outward);
    const double height = (double)height_at(marcher, inside);
    const double share = is_in_field(marcher->field, outside)
                             ? height / (height - (double)height_at(marcher, outside))
                             : 0.5;
    point_chain_add(&marcher->loop,
                    (struct point){(double)inside.x + 0.5 + share * (double)outward.x,
                                   (double)inside.y + 0.5 + share * (double)outward.y},
                    false);
    if (outward.x < 0) {
        marcher->is_passed[(size_t)inside.y * marcher->field->columns + (size_t)inside.x] = true;
    }
}

/* Two cells that only share a corner are joined if the saddle between them is above the level. */
static void follow(struct marcher *marcher, struct cell start)
{
    struct cell inside = start;
    struct cell outward = {-1, 0};
    marcher->loop.count = 0;
    do {
        add_crossing(marcher, inside, outward);
        const struct cell ahead = {-outward.y, outward.x};
        const struct cell across = moved(moved(inside, outward), ahead);
        const float left = height_at(marcher, moved(inside, ahead));
        const float right = height_at(marcher, across);
        if (right > 0 && (left > 0 || right * height_at(marcher, inside) >=
                                          left * height_at(marcher, moved(inside, outward)))) {
            inside = across;
            outward = (struct cell){-ahead.x, -ahead.y};
        } else if (left > 0) {
            inside = moved(inside, ahead);
        } else {
            outward = ahead;
        }
    } while (inside.x != start.x || inside.y != start.y || outward.x != -1);
}

bool isolines_trace(const struct field *field, double level, isoline_visitor *visit, void *user)
{
    struct marcher marcher = {
        field, (float)level, calloc(field_count(field), 1), {.is_closed = true}};
    bool goes_on = marcher.is_passed != NULL;
    for (size_t row = 0; goes_on && row < field->rows; row++) {
        const float *values = field_row(field, row);
        bool was_above = false;
        for (size_t column = 0; goes_on && column < field->columns; column++) {
            const bool is_above = values[column] - marcher.level > 0;
            if (is_above && !was_above && !marcher.is_passed[row * field->columns + column]) {
                follow(&marcher, (struct cell){(long)column, (long)row});
                goes_on = !marcher.loop.failed && visit(&marcher.loop, user);
            }
            was_above = is_above;
        }
    }
    free(marcher.is_passed);
    ARRAY_FREE(&marcher.loop);
    return goes_on;
}

double isoline_area(const struct point_chain *loop)
{
    double twice = 0;
    for (long index = 0; index < (long)loop->count; index++) {
        twice += point_cross(loop->items[index].at, point_chain_at(loop, index + 1)->at);
    }
    return twice / 2;
}
