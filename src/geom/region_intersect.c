/* The outline of the area in two regions: every edge is cut at every other, the pieces with that
 * area on exactly one side are kept, and those are chained into loops. */
#include "geom/region_private.h"

/* The search for the next piece widens by this factor until it finds one. */
#define SEARCH_GROWTH 16

struct piece {
    struct curve curve; /* with the area on its left */
    struct piece *next;
    bool has_previous;
    bool is_added;
};

struct intersection {
    struct region *regions[2];
    size_t region_count;
    double tolerance;
    struct parameters cuts;
    ARRAY(struct piece) pieces;
    struct box_tree starts; /* of the pieces */
};

/* Whether one of the first `edge_count` edges of a region runs along a piece. */
static bool is_along_edge(const struct region *region, size_t edge_count, const struct curve *piece,
                          double tolerance)
{
    const struct point early = curve_point(piece, 0.3);
    const struct point late = curve_point(piece, 0.6);
    const struct box box = box_widen((struct box){early, early}, tolerance);
    size_t edge = 0;
    for (struct box_search search = box_tree_search(&region->tree, box);
         box_search_next(&search, &edge);) {
        const struct curve curve = region_edge_curve(region, edge);
        double t = 0;
        if (edge < edge_count && curve_passes(&curve, early, tolerance, &t) &&
            curve_passes(&curve, late, tolerance, &t)) {
            return true;
        }
    }
    return false;
}

/* Of edges that coincide, only the first counts. */
static bool is_repeated(const struct intersection *work, size_t owner, size_t edge,
                        const struct curve *piece)
{
    return is_along_edge(work->regions[owner], edge, piece, work->tolerance) ||
           (owner == 1 && is_along_edge(work->regions[0], SIZE_MAX, piece, work->tolerance));
}

static bool collect_edge(struct intersection *work, size_t owner, size_t edge)
{
    const struct curve curve = region_edge_curve(work->regions[owner], edge);
    bool is_near = false;
    work->cuts.count = 0;
    for (size_t index = 0; index < work->region_count; index++) {
        if (!region_find_cuts(work->regions[index], &curve, work->tolerance, &work->cuts,
                              &is_near)) {
            return false;
        }
    }
    if (!curve_find_loop(&curve, work->tolerance, &work->cuts) ||
        !region_tidy_cuts(&curve, work->tolerance, &work->cuts)) {
        return false;
    }
    for (size_t cut = 0; cut < work->cuts.count; cut++) {
        const double from = cut > 0 ? work->cuts.items[cut - 1] : 0;
        const double to = work->cuts.items[cut];
        enum flanks flanks = FLANK_BOTH;
        for (size_t index = 0; index < work->region_count && flanks != FLANK_NEITHER; index++) {
            flanks &= region_flanks(work->regions[index], &curve, from, to, work->tolerance);
            if (!region_spend(work->regions[index], 0)) {
                return false;
            }
        }
        if (flanks == FLANK_NEITHER || flanks == FLANK_BOTH) {
            continue;
        }
        const struct piece piece = {.curve = flanks == FLANK_LEFT ? curve_part(&curve, from, to)
                                                                  : curve_part(&curve, to, from)};
        if (!is_repeated(work, owner, edge, &piece.curve) && !ARRAY_PUSH(&work->pieces, piece)) {
            return false;
        }
    }
    return true;
}

static bool collect_pieces(struct intersection *work)
{
    for (size_t owner = 0; owner < work->region_count; owner++) {
        const struct box other = box_widen(work->regions[1 - owner]->box, work->tolerance);
        size_t edge = 0;
        for (struct box_search search = box_tree_search(&work->regions[owner]->tree, other);
             box_search_next(&search, &edge);) {
            if (!collect_edge(work, owner, edge)) {
                return false;
            }
        }
    }
    struct box *boxes = calloc(work->pieces.count + 1, sizeof *boxes);
    if (boxes == NULL) {
        return false;
    }
    for (size_t index = 0; index < work->pieces.count; index++) {
        boxes[index] = box_include(BOX_EMPTY, work->pieces.items[index].curve.points[0]);
    }
    const bool is_built = box_tree_build(&work->starts, boxes, work->pieces.count);
    free(boxes);
    return is_built;
}

/* The nearest start within reach that no piece leads to yet, or NULL. */
static struct piece *find_free_start(const struct intersection *work, struct point end,
                                     double reach)
{
    struct piece *best = NULL;
    const struct box box = box_widen((struct box){end, end}, reach);
    size_t index = 0;
    for (struct box_search search = box_tree_search(&work->starts, box);
         box_search_next(&search, &index);) {
        struct piece *piece = &work->pieces.items[index];
        const double distance = point_distance(piece->curve.points[0], end);
        if (!piece->has_previous && distance <= reach) {
            best = piece;
            reach = distance;
        }
    }
    return best;
}

/* Gives every piece a successor. Where curves meet at a shallow angle, their cuts can lie many
 * tolerances apart; such gaps are bridged only once all closer ends have been paired. */
static void link_pieces(struct intersection *work)
{
    double reach = work->tolerance;
    for (size_t left = work->pieces.count; left > 0;) {
        reach *= SEARCH_GROWTH;
        for (size_t index = 0; index < work->pieces.count; index++) {
            struct piece *piece = &work->pieces.items[index];
            if (piece->next != NULL) {
                continue;
            }
            piece->next = find_free_start(work, curve_end(&piece->curve), reach);
            if (piece->next != NULL) {
                piece->next->has_previous = true;
                left--;
            }
        }
    }
}

static void add_loop(struct piece *piece, double tolerance, struct paths *outline)
{
    paths_move_to(outline, piece->curve.points[0]);
    for (; !piece->is_added; piece = piece->next) {
        struct curve curve = piece->curve;
        const struct point joint = piece->next->curve.points[0];
        if (point_distance(curve_end(&curve), joint) <= SEARCH_GROWTH * tolerance) {
            curve.points[curve.degree] = joint;
        }
        paths_curve_to(outline, &curve);
        paths_line_to(outline, joint);
        piece->is_added = true;
    }
}

void region_intersect(struct region *first, struct region *second, struct paths *outline)
{
    struct intersection work = {.regions = {first, second},
                                .region_count = first == second ? 1 : 2,
                                .tolerance = region_tolerance(first->box, second->box)};
    if (!isnormal(work.tolerance) || !box_overlaps(first->box, second->box)) {
        return;
    }
    if (region_index(first) && region_index(second) && collect_pieces(&work)) {
        link_pieces(&work);
        for (size_t index = 0; index < work.pieces.count; index++) {
            if (!work.pieces.items[index].is_added) {
                add_loop(&work.pieces.items[index], work.tolerance, outline);
            }
        }
    } else {
        outline->failed = true;
    }
    ARRAY_FREE(&work.cuts);
    ARRAY_FREE(&work.pieces);
    box_tree_free(&work.starts);
}
