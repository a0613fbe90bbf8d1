/* Rest machining follows the rings of an ordinary pocket, but only where the tool sticks out of
 * what the larger one has cleared. */
#include "toolpath/clear/clear.h"
#include "toolpath/cut/track.h"
#include "toolpath/cut/waste.h"

/* In the polygons' tolerance: a skin that is only the error of the offsets. */
#define SKIN 1
/* In radii. Rings that are further apart would leave scraps between them. */
#define WIDEST_STEPOVER 0.95

struct piece {
    size_t stroke;
    uint32_t ring; /* 0 along the wall */
    struct box box;
};

struct rest {
    struct cutting *cutting;
    struct region *room;
    struct region *cleared; /* where the tool's centre can be without cutting */
    struct region *open;    /* a little more than that, to hold its own edge */
    struct paths strokes;
    ARRAY(struct piece) pieces; /* that are still to be cut */
    struct paths scratch;
};

static struct region *region_of(struct cutting *cutting, const GEOSGeometry *area)
{
    struct paths edges = {0};
    struct region *region = region_create();
    polygon_add_rings(&cutting->polygons, area, &edges);
    cutting_require(cutting, region != NULL &&
                                 region_add(region, &edges, 0, edges.strokes.count, FILL_EVEN_ODD));
    paths_free(&edges);
    return region;
}

static void find_cleared(struct rest *rest, const GEOSGeometry *room)
{
    struct polygons *polygons = &rest->cutting->polygons;
    const struct cut_settings *cut = rest->cutting->cut;
    const double play_mm = (cut->rest.tool_mm - cut->tool_mm) / 2;
    GEOSGeometry *centers =
        polygon_offset(polygons, room, cut_standoff(cut) - cut->rest.standoff_mm);
    GEOSGeometry *cleared =
        polygon_offset(polygons, centers, play_mm + SKIN * polygons->tolerance_mm);
    GEOSGeometry *open = polygon_offset_roughly(polygons, cleared, polygons->tolerance_mm);
    rest->cleared = region_of(rest->cutting, cleared);
    rest->open = region_of(rest->cutting, open);
    polygon_free(polygons, centers);
    polygon_free(polygons, cleared);
    polygon_free(polygons, open);
}

static void add_pieces(struct rest *rest, const struct waste *waste, const GEOSGeometry *area,
                       uint32_t ring)
{
    struct cutting *cutting = rest->cutting;
    struct paths edges = {0};
    size_t stroke = rest->strokes.strokes.count;
    waste_add_rings(cutting, waste, area, &edges);
    for (size_t index = 0; index < edges.strokes.count && cutting_is_sound(cutting); index++) {
        region_cut(rest->cleared, paths_get(&edges, index), REGION_OUTSIDE, &rest->strokes);
    }
    for (; cutting_require(cutting, !rest->strokes.failed) && stroke < rest->strokes.strokes.count;
         stroke++) {
        const struct path path = paths_get(&rest->strokes, stroke);
        if (path.count > 1) {
            cutting_require(cutting, ARRAY_PUSH(&rest->pieces,
                                                (struct piece){stroke, ring, path_bounds(path)}));
        }
    }
    paths_free(&edges);
}

/* Nothing is left that is further from a wall than the larger tool's centre had to stay. */
static void find_pieces(struct rest *rest, const struct waste *waste)
{
    struct polygons *polygons = &rest->cutting->polygons;
    const struct cut_settings *cut = rest->cutting->cut;
    const double stepover_mm = lesser(cut->stepover_mm, WIDEST_STEPOVER * cut->tool_mm / 2);
    const double beyond_mm = cut->rest.standoff_mm - cut_standoff(cut) - cut->tool_mm / 2;
    add_pieces(rest, waste, waste->room, 0);
    GEOSGeometry *inner = NULL;
    for (uint32_t ring = 1; (ring - 1) * stepover_mm < beyond_mm && cutting_is_sound(rest->cutting);
         ring++) {
        GEOSGeometry *outer = inner;
        inner = polygon_offset_roughly(polygons, ring == 1 ? waste->room : outer, -stepover_mm);
        polygon_free(polygons, outer);
        if (polygon_part_count(polygons, inner) == 0) {
            break;
        }
        add_pieces(rest, waste, inner, ring);
    }
    polygon_free(polygons, inner);
}

static bool stays_in(struct rest *rest, struct region *region, struct path path)
{
    paths_truncate(&rest->scratch, 0);
    region_cut(region, path, REGION_OUTSIDE, &rest->scratch);
    return rest->scratch.strokes.count == 0 && !rest->scratch.failed;
}

/* Marks the stroke that has just been added as one that cuts nothing. */
static void set_return(struct cutting *cutting, double from_z_mm, double to_z_mm)
{
    cutting_set_heights(cutting, from_z_mm, to_z_mm, false);
    if (cutting_is_sound(cutting)) {
        ARRAY_LAST(&cutting->result.cuts).is_return = true;
    }
}

/* Through the cleared pocket if that way is straight, and else over the top. */
static void go_to(struct rest *rest, struct point to, double z_mm)
{
    struct cutting *cutting = rest->cutting;
    const struct node link[] = {{cutting_position(cutting), 0}, {to, 0}};
    const struct path path = {link, 2};
    if (cutting->result.cuts.count > 0 && !point_equal(link[0].at, to) &&
        stays_in(rest, rest->open, path) && stays_in(rest, rest->room, path)) {
        paths_add_path(&cutting->result.paths, path, false);
        set_return(cutting, ARRAY_LAST(&cutting->result.cuts).to_z_mm, z_mm);
    } else {
        cutting_enter(cutting, 0);
    }
}

/* Both ends are in cleared space, so the tool goes down at each, and cuts both ways. The last pass
 * has the layer's direction. */
static void cut_to_and_fro(struct rest *rest, struct path path)
{
    struct cutting *cutting = rest->cutting;
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    for (uint32_t pass = 1; pass <= count && cutting_is_sound(cutting); pass++) {
        const bool is_reversed = (count - pass) % 2 == 1;
        const struct point start = is_reversed ? path_end(path) : path_start(path);
        const double z_mm = cutting_pass_z(cutting, pass, count);
        if (pass == 1) {
            go_to(rest, start, z_mm);
        }
        paths_move_to(&cutting->result.paths, start);
        set_return(cutting, z_mm, z_mm);
        paths_add_path(&cutting->result.paths, path, is_reversed);
        cutting_set_heights(cutting, z_mm, z_mm, false);
    }
}

static void cut_piece(struct rest *rest, struct path path)
{
    struct cutting *cutting = rest->cutting;
    if (!path_is_closed(path)) {
        cut_to_and_fro(rest, path);
        return;
    }
    struct track track;
    if (track_open(cutting, path, &track)) {
        track_cut_loop(cutting, &track, cutting->cut->entry, cutting->cut->step_down_mm);
    }
    track_close(&track);
}

/* The nearest, unless one beside it is further from the wall: the wall comes last. */
static struct piece *next_piece(const struct rest *rest)
{
    const struct cutting *cutting = rest->cutting;
    const bool starts_at_end = cutting_pass_count(cutting, cutting->cut->step_down_mm) % 2 == 0;
    struct piece *const end = rest->pieces.items + rest->pieces.count;
    struct piece *next = rest->pieces.items;
    double least = HUGE_VAL;
    for (struct piece *piece = rest->pieces.items; piece < end; piece++) {
        const struct path path = paths_get(&rest->strokes, piece->stroke);
        const double squared = point_distance_squared(
            starts_at_end ? path_end(path) : path_start(path), cutting_position(cutting));
        next = squared < least ? piece : next;
        least = lesser(least, squared);
    }
    for (struct piece *piece = rest->pieces.items; piece < end;) {
        const bool comes_first =
            piece->ring > next->ring &&
            box_overlaps(piece->box, box_widen(next->box, cutting->cut->tool_mm / 2));
        next = comes_first ? piece : next;
        piece = comes_first ? rest->pieces.items : piece + 1;
    }
    return next;
}

bool cut_rest(struct cutting *cutting)
{
    struct waste waste;
    struct rest rest = {.cutting = cutting};
    const bool is_found = waste_find(cutting, SIDE_INSIDE, &waste);
    if (is_found) {
        rest.room = region_of(cutting, waste.room);
        find_cleared(&rest, waste.room);
        find_pieces(&rest, &waste);
    }
    if (is_found && rest.pieces.count == 0 && cutting_is_sound(cutting)) {
        warn_at(cutting->diagnostics, cut_place(cutting->plan, cutting->layer),
                "layer \"%.60s\": the larger tool leaves nothing for this one",
                cutting->layer->name);
    }
    while (rest.pieces.count > 0 && cutting_is_sound(cutting)) {
        struct piece *piece = next_piece(&rest);
        cut_piece(&rest, paths_get(&rest.strokes, piece->stroke));
        *piece = rest.pieces.items[--rest.pieces.count];
    }
    region_free(rest.room);
    region_free(rest.cleared);
    region_free(rest.open);
    paths_free(&rest.strokes);
    paths_free(&rest.scratch);
    ARRAY_FREE(&rest.pieces);
    waste_free(cutting, &waste);
    return is_found;
}
