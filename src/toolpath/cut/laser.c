#include "toolpath/area/shapes.h"
#include "toolpath/cut/gaps.h"
#include "toolpath/cut/leads.h"
#include "toolpath/cut/nest.h"
#include "toolpath/cut/seams.h"
#include "toolpath/cut/sheet.h"
#include "toolpath/cut/waste.h"

/* Later work across a smaller contour passes over a hole, and is not meant for what fell out. */
#define SMALLEST_PIECE_MM 5.0

static void continue_along(struct paths *beam, struct path polyline)
{
    for (size_t node = 0; node < polyline.count; node++) {
        paths_line_to(beam, polyline.nodes[node].at);
    }
}

/* The beam stays on from lap to lap of a closed contour. */
static void add_passes(struct cutting *cutting, struct path contour)
{
    struct paths *beam = &cutting->result.paths;
    for (uint32_t pass = 0; pass < cutting->cut->passes && cutting_is_sound(cutting); pass++) {
        if (pass == 0 || !path_is_closed(contour)) {
            paths_move_to(beam, path_start(contour));
        }
        continue_along(beam, contour);
    }
}

static void add_passes_with_leads(struct cutting *cutting, const struct leads *leads)
{
    struct paths *beam = &cutting->result.paths;
    const struct path ring = paths_get(&leads->ring, 0);
    paths_add_path(
        beam, leads->in.strokes.count > 0 ? paths_get(&leads->in, 0) : (struct path){ring.nodes, 1},
        false);
    for (uint32_t pass = 0; pass < cutting->cut->passes && cutting_is_sound(cutting); pass++) {
        continue_along(beam, ring);
    }
    if (leads->out.strokes.count > 0) {
        continue_along(beam, paths_get(&leads->out, 0));
    }
}

/* Moves the open contours to `lines`. An outline with a gap stays, to be refused: its holes would
 * be taken for parts. */
static void set_lines_aside(struct cutting *cutting, struct paths *lines)
{
    struct loose_nesting nesting;
    struct paths kept = {0};
    struct spots gaps = {0};
    struct spots strays = {0};
    const bool is_nested = nest_across_gaps(cutting, &cutting->contours, &nesting);
    for (size_t index = 0; index < cutting->contours.strokes.count && is_nested; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        const bool is_outermost = nesting.depths[index] == 0;
        if (contour.count == 1 || path_is_closed(contour) ||
            (nesting.is_nearly_closed[index] && is_outermost)) {
            paths_add_path(&kept, contour, false);
            continue;
        }
        paths_add_path(lines, contour, false);
        if (nesting.is_nearly_closed[index]) {
            spots_add(&gaps, cutting, path_start(contour));
        } else if (is_outermost && cutting->cut->side == SIDE_OUTSIDE) {
            spots_add(&strays, cutting, path_start(contour));
        }
    }
    spots_warn(&gaps, cutting, "a contour is not quite closed",
               ", so it is cut on the line, without the kerf; close it, or raise \"join\"");
    spots_warn(&strays, cutting, "an open line lies outside every part",
               "; it is cut on the line, and closed contours within it count as parts");
    cutting_require(cutting, !kept.failed && !lines->failed);
    loose_nesting_free(&nesting);
    paths_free(&cutting->contours);
    cutting->contours = kept;
}

/* A seam that is also a wall, as where a contour was drawn twice, has its ring beside it. */
static void keep_inner_seams(struct cutting *cutting, const struct paths *rings)
{
    struct ring_index index = {0};
    struct paths inner = {0};
    struct spots spots = {0};
    const double reach_mm = cut_standoff(cutting->cut) + 2 * cutting->polygons.tolerance_mm;
    cutting_require(cutting, ring_index_build(&index, rings));
    for (size_t seam = 0; seam < cutting->seams.strokes.count; seam++) {
        struct track track;
        if (track_open(cutting, paths_get(&cutting->seams, seam), &track)) {
            const struct point middle = track_point(&track, track.length_mm / 2);
            if (!ring_index_nearest(&index, middle, reach_mm, NULL, &(struct ring_place){0})) {
                paths_add_path(&inner, track.path, false);
                spots_add(&spots, cutting, middle);
            }
        }
        track_close(&track);
    }
    spots_warn(&spots, cutting, "two contours share an edge",
               ", which is cut once, on the line, so each loses half the kerf there; leave a gap "
               "of one kerf to keep their size");
    cutting_require(cutting, !inner.failed);
    ring_index_free(&index);
    paths_free(&cutting->seams);
    cutting->seams = inner;
}

static void append(struct paths *paths, const struct paths *more)
{
    for (size_t index = 0; index < more->strokes.count; index++) {
        paths_add_path(paths, paths_get(more, index), false);
    }
}

/* The seams come last in the course. */
static bool allow_for_kerf(struct cutting *cutting, struct paths *course)
{
    struct paths lines = {0};
    if (!cutting->cut->skip_open) {
        set_lines_aside(cutting, &lines);
    }
    if (cutting->cut->side == SIDE_OUTSIDE) {
        seams_split(cutting, &cutting->contours, &cutting->seams, NULL);
    }
    struct waste waste = {0};
    const bool is_found = polygons_check(&cutting->polygons, cutting->diagnostics) &&
                          waste_find(cutting, cutting->cut->side, &waste);
    if (is_found) {
        waste_add_rings(cutting, &waste, waste.room, course);
        keep_inner_seams(cutting, course);
        append(course, &lines);
        append(course, &cutting->seams);
    }
    waste_free(cutting, &waste);
    paths_free(&lines);
    return is_found;
}

/* Seams free the parts between them, so they wait for all that is inside those parts. */
static void sort_inner_first(struct cutting *cutting, struct paths *course)
{
    struct loose_nesting nesting;
    if (nest_across_gaps(cutting, course, &nesting)) {
        const size_t count = course->strokes.count;
        for (size_t index = 0; index < count; index++) {
            const bool is_seam = index + cutting->seams.strokes.count >= count;
            nesting.depths[index] = 2 * nesting.depths[index] + !is_seam;
        }
        nest_sort_by(cutting, course, nesting.depths);
    }
    loose_nesting_free(&nesting);
}

static void record_pieces(struct cutting *cutting, const struct paths *course)
{
    struct sheet_layer *record = sheet_record(cutting);
    for (size_t index = 0; index < course->strokes.count && record != NULL; index++) {
        const struct path contour = paths_get(course, index);
        const struct point size = box_size(path_bounds(contour));
        if (path_is_closed(contour) && lesser(size.x, size.y) > SMALLEST_PIECE_MM) {
            paths_add_path(&record->freed, contour, false);
            cutting_require(cutting, !record->freed.failed);
        }
    }
}

static void burn(struct cutting *cutting, const struct paths *course)
{
    struct leads leads;
    leads_open(&leads, cutting, NULL);
    for (size_t index = 0; index < course->strokes.count && cutting_is_sound(cutting); index++) {
        struct track track;
        if (track_open(cutting, paths_get(course, index), &track) && path_is_closed(track.path) &&
            leads_fit(&leads, &track)) {
            add_passes_with_leads(cutting, &leads);
        } else {
            add_passes(cutting, track.path);
        }
        track_close(&track);
    }
    leads_close(&leads);
}

static bool has_fills(const struct cutting *cutting)
{
    for (struct layer_shape shape = {0};
         layer_next_shape(&cutting->plan->drawing, cutting->layer, &shape);) {
        if (shape.fill.pattern != PATTERN_NONE) {
            return true;
        }
    }
    return false;
}

/* A layer with fills marks the surface: it frees nothing, and is darker where shapes overlap. */
static bool engrave(struct cutting *cutting)
{
    nest_sort(cutting, &cutting->contours, true);
    burn(cutting, &cutting->contours);
    return true;
}

bool cut_laser(struct cutting *cutting)
{
    const bool has_kerf = cut_keeps_to_a_side(cutting->cut);
    if (!has_kerf && has_fills(cutting)) {
        return engrave(cutting);
    }
    struct paths offset = {0};
    struct paths *course = has_kerf ? &offset : &cutting->contours;
    const bool is_found = !has_kerf || allow_for_kerf(cutting, course);
    if (is_found) {
        struct paths once = {0};
        sort_inner_first(cutting, course);
        record_pieces(cutting, course);
        seams_split(cutting, course, NULL, &once);
        burn(cutting, &once);
        paths_free(&once);
    }
    paths_free(&offset);
    return is_found;
}
