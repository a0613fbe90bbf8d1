/* Grooves are taken to be wider than they are, by the thinnest web that holds. Whatever is still
 * connected then is connected by at least that much. */
#include "toolpath/cut/remains.h"

#define LEAST_WEB_MM 1.0
/* Small tabs and tools are for work in which less will do. */
#define LEAST_WEB_SHARE 0.5
#define FRAME_MARGIN_MM 1.0

double grooves_least_web(const struct cut_settings *cut)
{
    const double smallest_mm =
        cut->tabs.width_mm > 0 ? lesser(cut->tabs.width_mm, cut->tool_mm) : cut->tool_mm;
    return lesser(LEAST_WEB_MM, LEAST_WEB_SHARE * smallest_mm);
}

void grooves_add_track(struct cutting *cutting, struct grooves *grooves, const struct track *track)
{
    grooves->reach_mm = (cutting->cut->tool_mm + grooves_least_web(cutting->cut)) / 2;
    double from_mm = 0;
    for (size_t index = 0; index <= track->tabs.count; index++) {
        const struct stretch over = index < track->tabs.count
                                        ? track->tabs.items[index].over
                                        : (struct stretch){track->length_mm, track->length_mm};
        /* In halves, since GEOS is not to be trusted with the inside of a small closed line. */
        if (over.from_mm > from_mm + cutting->polygons.tolerance_mm / 100) {
            const double middle_mm = (from_mm + over.from_mm) / 2;
            track_add_stretch(track, (struct stretch){from_mm, middle_mm}, &grooves->lines);
            track_add_stretch(track, (struct stretch){middle_mm, over.from_mm}, &grooves->lines);
        }
        from_mm = over.to_mm;
    }
    cutting_require(cutting, !grooves->lines.failed);
}

void grooves_add_holds(struct cutting *cutting, struct grooves *grooves, const struct track *track,
                       size_t ring)
{
    /* A track without tabs gets a hold in its own groove, which holds nothing. A tab across the
     * start is in two parts, and has its middle between their far ends. */
    const size_t count = track->tabs.count;
    const struct track_tab *tabs = track->tabs.items;
    const double across_mm =
        count > 0 ? (tabs[count - 1].over.from_mm - track->length_mm + tabs[0].over.to_mm) / 2 : 0;
    for (size_t index = 0; index <= count; index++) {
        const double station_mm =
            index < count ? (tabs[index].over.from_mm + tabs[index].over.to_mm) / 2 : across_mm;
        const struct hold hold = {track_point(track, station_mm), ring};
        cutting_require(cutting, ARRAY_PUSH(&grooves->holds, hold));
    }
}

void grooves_free(struct grooves *grooves)
{
    paths_free(&grooves->lines);
    ARRAY_FREE(&grooves->holds);
}

static struct box bounds_of(struct polygons *polygons, const GEOSGeometry *piece)
{
    struct box box = {{0, 0}, {0, 0}};
    GEOSGeom_getXMin_r(polygons->geos, piece, &box.min.x);
    GEOSGeom_getYMin_r(polygons->geos, piece, &box.min.y);
    GEOSGeom_getXMax_r(polygons->geos, piece, &box.max.x);
    GEOSGeom_getYMax_r(polygons->geos, piece, &box.max.y);
    return box;
}

static bool index_pieces(struct remains *remains)
{
    struct polygons *polygons = remains->polygons;
    const size_t count = polygon_part_count(polygons, remains->area);
    struct box *boxes = calloc(count + 1, sizeof *boxes);
    bool is_sound = boxes != NULL && ARRAY_RESERVE(&remains->pieces, count + 1);
    for (size_t index = 0; index < count && is_sound; index++) {
        const GEOSGeometry *part = polygon_part(polygons, remains->area, index);
        const struct remains_piece piece = {GEOSPrepare_r(polygons->geos, part), index};
        boxes[index] = bounds_of(polygons, part);
        is_sound = piece.shape != NULL && ARRAY_PUSH(&remains->pieces, piece);
    }
    is_sound = is_sound && box_tree_build(&remains->tree, boxes, count);
    free(boxes);
    return is_sound;
}

void remains_find(struct remains *remains, struct polygons *polygons,
                  const struct grooves *const *layers, size_t layer_count)
{
    struct box frame = {{0, 0}, {0, 0}};
    for (size_t index = 0; index < layer_count; index++) {
        frame = box_union(frame, box_widen(paths_bounds(&layers[index]->lines),
                                           layers[index]->reach_mm + FRAME_MARGIN_MM));
    }
    const struct point outside = frame.min;
    frame = box_widen(frame, FRAME_MARGIN_MM);
    *remains = (struct remains){
        .polygons = polygons,
        .area = polygon_checked(polygons,
                                GEOSGeom_createRectangle_r(polygons->geos, frame.min.x, frame.min.y,
                                                           frame.max.x, frame.max.y))};
    for (size_t index = 0; index < layer_count; index++) {
        GEOSGeometry *gone =
            polygon_around_lines(polygons, &layers[index]->lines, layers[index]->reach_mm);
        if (polygon_part_count(polygons, gone) > 0) {
            GEOSGeometry *before = remains->area;
            remains->area = polygon_difference(polygons, before, gone);
            polygon_free(polygons, before);
        }
        polygon_free(polygons, gone);
    }
    polygons->failed = !index_pieces(remains) || polygons->failed;
    remains->sheet = remains_piece_at(remains, outside);
    /* A part is one body, even where it is narrower than a web. */
    for (size_t index = 0; index < layer_count; index++) {
        for (size_t cursor = 0; cursor < layers[index]->holds.count;) {
            remains_next_part(remains, layers[index], &cursor);
        }
    }
}

void remains_free(struct remains *remains)
{
    for (size_t index = 0; index < remains->pieces.count; index++) {
        GEOSPreparedGeom_destroy_r(remains->polygons->geos, remains->pieces.items[index].shape);
    }
    ARRAY_FREE(&remains->pieces);
    box_tree_free(&remains->tree);
    polygon_free(remains->polygons, remains->area);
}

size_t remains_piece_at(const struct remains *remains, struct point at)
{
    struct polygons *polygons = remains->polygons;
    GEOSGeometry *point =
        polygon_checked(polygons, GEOSGeom_createPointFromXY_r(polygons->geos, at.x, at.y));
    size_t found = NO_PIECE;
    size_t index = 0;
    for (struct box_search search = box_tree_search(&remains->tree, (struct box){at, at});
         point != NULL && found == NO_PIECE && box_search_next(&search, &index);) {
        const GEOSPreparedGeometry *shape = remains->pieces.items[index].shape;
        found = GEOSPreparedIntersects_r(polygons->geos, shape, point) == 1 ? index : NO_PIECE;
    }
    polygon_free(polygons, point);
    return found;
}

static size_t root_of(struct remains *remains, size_t piece)
{
    struct remains_piece *pieces = remains->pieces.items;
    while (pieces[piece].joined_to != piece) {
        pieces[piece].joined_to = pieces[pieces[piece].joined_to].joined_to;
        piece = pieces[piece].joined_to;
    }
    return piece;
}

void remains_join(struct remains *remains, size_t first, size_t second)
{
    if (first != NO_PIECE && second != NO_PIECE) {
        const size_t root = root_of(remains, second);
        remains->pieces.items[root_of(remains, first)].joined_to = root;
    }
}

size_t remains_next_part(struct remains *remains, const struct grooves *grooves, size_t *cursor)
{
    const struct hold *holds = grooves->holds.items;
    size_t found = NO_PIECE;
    for (const size_t ring = holds[*cursor].ring;
         *cursor < grooves->holds.count && holds[*cursor].ring == ring; ++*cursor) {
        const size_t piece = remains_piece_at(remains, holds[*cursor].at);
        remains_join(remains, piece, found);
        found = found == NO_PIECE ? piece : found;
    }
    return found;
}

bool remains_is_held(struct remains *remains, size_t piece)
{
    return piece != NO_PIECE && remains->sheet != NO_PIECE &&
           root_of(remains, piece) == root_of(remains, remains->sheet);
}
