#include "picture/waves.h"

#define USUAL_SPACING 4.1
#define NARROWEST_SPACING 1.5
#define SOLID_GAP 0.55
/* Tighter waves are zigzags: the moves fitted to them would be, and lay less ink than a curve. */
#define TIGHTEST_CURVE 1.5
/* How readily a line leaves its guide for the darker side. */
#define LEANING 0.8
/* Up to this drive the line is straight, and lighter tones are made by leaving guides out. */
#define STRAIGHT_DRIVE (2.0 / 12)

struct waver waver_start(const struct field *drive, const struct style_settings *settings,
                         struct paths *paths)
{
    const double spacing = settings->spacing_mm > 0 ? settings->spacing_mm : USUAL_SPACING;
    return (struct waver){
        .drive = drive, .spacing = greater(spacing, NARROWEST_SPACING), .paths = paths, .side = 1};
}

static double drive_beside(const struct waver *waver, struct point at, struct point across,
                           double share)
{
    return field_sample(waver->drive, point_add(at, point_scale(across, share * waver->spacing)));
}

static double swing_of(double drive)
{
    return greater(drive - STRAIGHT_DRIVE, 0) / (1 - STRAIGHT_DRIVE);
}

static bool is_drawn(const struct waver *waver, double drive, long number)
{
    const double threshold = (number % 2 != 0 ? 0.6 : 0.28) + (waver->is_down ? -0.12 : 0.08);
    return drive > STRAIGHT_DRIVE * threshold;
}

static void curve_to_crest(struct waver *waver, struct point crest, struct point along)
{
    if (waver->gap < TIGHTEST_CURVE) {
        paths_line_to(waver->paths, crest);
        return;
    }
    /* With handles of this length a cubic is close to half a period of a sine. */
    const double handle = 0.3642 * waver->gap;
    const struct point first = point_add(waver->crest, point_scale(waver->along, handle));
    const struct point second = point_subtract(crest, point_scale(along, handle));
    paths_cubic_to(waver->paths, tone_keep_inside(waver->drive, first),
                   tone_keep_inside(waver->drive, second), crest);
}

double waver_swing(struct waver *waver, struct point at, struct point along, long number)
{
    const struct point across = point_scale(point_perpendicular(along), waver->side);
    const double middle = field_sample(waver->drive, at);
    /* A crest heeds its own side of the guide, which doubles the detail across the guides. */
    const double near =
        (middle + drive_beside(waver, at, across, 0.2) + drive_beside(waver, at, across, 0.4)) / 3;
    const double far =
        (middle + drive_beside(waver, at, across, -0.2) + drive_beside(waver, at, across, -0.4)) /
        3;
    const double reach = waver->spacing / 2;
    const double height = lesser(1.7 * swing_of(near), 0.8 + 0.2 * swing_of(near)) * reach;
    const double lean = LEANING * (near - far) / (near + far + 0.2) * (reach - height);
    const struct point crest = point_add(at, point_scale(across, height + lean));
    const bool is_down =
        is_drawn(waver, (near + far) / 2, number) &&
        point_distance(at, tone_keep_inside(waver->drive, at)) < waver->spacing / 4;
    const struct point kept = tone_keep_inside(waver->drive, crest);
    if (is_down && waver->is_down) {
        curve_to_crest(waver, kept, along);
    } else if (is_down) {
        paths_move_to(waver->paths, kept);
    }
    const double swing = swing_of((near + far) / 2);
    const double slowest = 2 / waver->spacing;
    const double gap =
        1 / (slowest + (greater(1 / SOLID_GAP, slowest) - slowest) * swing * (0.4 + 0.6 * swing));
    *waver = (struct waver){waver->drive, waver->spacing, waver->paths, -waver->side,
                            is_down,      kept,           along,        gap};
    return gap;
}

bool waves_in_rows(const struct field *drive, const struct style_settings *settings,
                   struct paths *paths)
{
    struct waver waver = waver_start(drive, settings, paths);
    const struct point along = tone_direction(settings->angle_degrees);
    const struct point across = point_perpendicular(along);
    const double depth = fabs(across.x) * drive->size_mm.x + fabs(across.y) * drive->size_mm.y;
    const double rows = greater(floor(depth / waver.spacing + 0.5), 1);
    for (long row = 0; row < (long)rows; row++) {
        const struct point origin =
            point_add(point_scale(drive->size_mm, 0.5),
                      point_scale(across, ((double)row + 0.5 - rows / 2) * depth / rows));
        double distance;
        double end;
        bool is_inside = tone_clip_line(drive, origin, along, &distance, &end);
        waver.is_down = false;
        waver.side = 1;
        while (is_inside) {
            const struct point at = point_add(origin, point_scale(along, lesser(distance, end)));
            is_inside = distance < end;
            distance += waver_swing(&waver, at, along, row);
        }
    }
    return true;
}
