#include "conformance/sheet.h"

#include "support/scratch.h"
#include "support/test.h"

#define RADIUS_MM 0.8
#define SPOT_SPACING_MM 0.05
/* Ink is measured in chords, since the staircase of steps is longer than its line. */
#define MEASURING_CHORD_MM 0.1

enum {
    CIRCLE_LINES = 32
};

static struct point circle_center(const struct sheet *sheet)
{
    return point_add(sheet->corner_mm, (struct point){5, 2});
}

static struct point circle_point(const struct sheet *sheet, size_t index)
{
    const double angle = 2 * M_PI * (double)index / CIRCLE_LINES;
    return point_add(circle_center(sheet),
                     point_scale((struct point){cos(angle), sin(angle)}, RADIUS_MM));
}

static struct point zigzag_point(const struct sheet *sheet, size_t index)
{
    return point_add(sheet->corner_mm,
                     (struct point){index % 2 == 0 ? 3 : 1, 1 + 0.5 * (double)index});
}

static void add_line(struct sheet *sheet, struct point from_mm, struct point to_mm)
{
    const double length_mm = point_distance(from_mm, to_mm);
    const struct sheet_line line = {from_mm, to_mm, sheet->spots.count,
                                    (size_t)ceil(length_mm / SPOT_SPACING_MM) + 1};
    assert_true(ARRAY_PUSH(&sheet->lines, line));
    for (size_t spot = 0; spot < line.spot_count; spot++) {
        assert_true(ARRAY_PUSH(&sheet->spots, false));
    }
    sheet->length_mm += length_mm;
}

struct sheet sheet_make(struct point corner_mm, size_t zigzag_lines, double tolerance_mm)
{
    struct sheet sheet = {corner_mm, zigzag_lines, .tolerance_mm = tolerance_mm};
    for (size_t index = 0; index < CIRCLE_LINES; index++) {
        add_line(&sheet, circle_point(&sheet, index), circle_point(&sheet, index + 1));
    }
    for (size_t index = 0; index < zigzag_lines; index++) {
        add_line(&sheet, zigzag_point(&sheet, index), zigzag_point(&sheet, index + 1));
    }
    return sheet;
}

void sheet_free(struct sheet *sheet)
{
    ARRAY_FREE(&sheet->lines);
    ARRAY_FREE(&sheet->spots);
}

void sheet_write_job(const struct sheet *sheet, const char *path, struct transform to_page)
{
    const struct point center = transform_point(&to_page, circle_center(sheet));
    const char *points = "";
    for (size_t index = 0; index <= sheet->zigzag_lines; index++) {
        const struct point point = transform_point(&to_page, zigzag_point(sheet, index));
        points = scratch_format("%s %.3f %.3f", points, point.x, point.y);
    }
    scratch_write(path, scratch_format("version: 1\noptimize: none\nshapes:\n"
                                       "  - circle: {center: [%.3f, %.3f], radius: %g}\n"
                                       "  - path: M%s\n",
                                       center.x, center.y, RADIUS_MM, points));
}

static struct point spot_of(const struct sheet_line *line, size_t spot)
{
    return point_between(line->from_mm, line->to_mm, (double)spot / (double)(line->spot_count - 1));
}

static void ink_point(struct sheet *sheet, struct point at_mm)
{
    const double reach = sheet->tolerance_mm * sheet->tolerance_mm;
    bool is_on_drawing = false;
    for (size_t index = 0; index < sheet->lines.count; index++) {
        const struct sheet_line *line = &sheet->lines.items[index];
        if (segment_distance_squared(line->from_mm, line->to_mm, at_mm) > reach) {
            continue;
        }
        is_on_drawing = true;
        for (size_t spot = 0; spot < line->spot_count; spot++) {
            bool *has_ink = &sheet->spots.items[line->first_spot + spot];
            if (!*has_ink && point_distance_squared(spot_of(line, spot), at_mm) <= reach) {
                *has_ink = true;
                sheet->inked_spots++;
            }
        }
    }
    if (!is_on_drawing && sheet->stray_count++ == 0) {
        sheet->stray_mm = at_mm;
    }
}

void sheet_ink(struct sheet *sheet, struct point from_mm, struct point to_mm)
{
    const size_t parts = (size_t)(2 * point_distance(from_mm, to_mm) / SPOT_SPACING_MM) + 1;
    for (size_t part = 1; part <= parts; part++) {
        ink_point(sheet, point_between(from_mm, to_mm, (double)part / (double)parts));
    }
    const double chord_mm = point_distance(sheet->measured_mm, to_mm);
    if (point_equal(from_mm, to_mm)) {
        sheet->measured_mm = to_mm;
    } else if (chord_mm >= MEASURING_CHORD_MM) {
        sheet->measured_mm = to_mm;
        sheet->ink_mm += chord_mm;
    }
}

double sheet_share_done(const struct sheet *sheet)
{
    return (double)sheet->inked_spots / (double)sheet->spots.count;
}

void assert_no_stray_ink(const struct sheet *sheet)
{
    if (sheet->stray_count > 0) {
        fail_msg("there is stray ink, first at X %.3f Y %.3f", sheet->stray_mm.x,
                 sheet->stray_mm.y);
    }
}

void assert_no_missing_ink(const struct sheet *sheet)
{
    for (size_t index = 0; index < sheet->lines.count; index++) {
        const struct sheet_line *line = &sheet->lines.items[index];
        for (size_t spot = 0; spot < line->spot_count; spot++) {
            if (!sheet->spots.items[line->first_spot + spot]) {
                fail_msg("%.1f%% of the ink is missing, first at X %.3f Y %.3f",
                         100 * (1 - sheet_share_done(sheet)), spot_of(line, spot).x,
                         spot_of(line, spot).y);
            }
        }
    }
}
