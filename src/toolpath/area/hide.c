/* A stroke is cut by one cover after another, and is done with as soon as nothing is left. Long
 * strokes go in sections, so that each cover is tried only against what lies near it. Where covers
 * are crowded, only those are tried that come near what is left. */
#include "toolpath/area/hide.h"

enum {
    SECTION_NODES = 16,
    MOST_UNCROWDED_COVERS = 32,
};

/* In a region's units. */
#define COVER_WORK 8
#define PATIENT_AFTER_WORK COVERS_MOST_WORK
#define PATIENCE INT64_C(30)

/* A long slanting line has a large box, but passes few of the covers in it. */
static bool may_enter(struct path path, struct box box)
{
    const struct point half = point_scale(box_size(box), 0.5);
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        const struct point along = point_subtract(curve.points[1], curve.points[0]);
        const double side = point_cross(along, point_subtract(box_center(box), curve.points[0]));
        if (box_overlaps(curve_hull_box(&curve), box) &&
            (curve.degree > 1 || fabs(side) <= fabs(along.x) * half.y + fabs(along.y) * half.x)) {
            return true;
        }
    }
    return path.count == 1;
}

static struct box nodes_box(const struct paths *paths)
{
    struct box box = BOX_EMPTY;
    for (size_t index = 0; index < paths->nodes.count; index++) {
        box = box_include(box, paths->nodes.items[index].at);
    }
    return box;
}

/* One section on its way. */
struct remains {
    struct covers *covers;
    struct path section;
    uint32_t shape;
    struct paths *pieces;
    struct paths *spare;
};

static void cut_pieces(struct remains *remains, struct cover *cover, size_t first_piece)
{
    struct paths *cut = remains->spare;
    paths_truncate(cut, 0);
    for (size_t piece = first_piece; piece < remains->pieces->strokes.count; piece++) {
        region_cut(cover->region, paths_get(remains->pieces, piece), cover->visible_side, cut);
    }
    remains->covers->work_left -= (int64_t)cut->nodes.count;
    remains->spare = remains->pieces;
    remains->pieces = cut;
}

static bool is_uncut_loop(const struct remains *remains)
{
    return remains->pieces->strokes.count == 1 && path_is_closed(paths_get(remains->pieces, 0));
}

static bool is_under_container(const struct remains *remains, const struct cover *cover)
{
    return cover->container != NULL && cover->container->shape > remains->shape;
}

/* Whether the section stays outside the outermost of the later covers that hold this one. */
static bool misses_nest(struct remains *remains, struct cover *cover)
{
    const uint64_t section = remains->covers->section;
    struct cover *top = cover;
    while (top->judged_section != section && is_under_container(remains, top)) {
        top = top->container;
    }
    if (top->judged_section != section) {
        struct paths *outside = remains->spare;
        paths_truncate(outside, 0);
        region_cut(top->region, remains->section, REGION_OUTSIDE, outside);
        top->is_missed =
            outside->strokes.count == 1 &&
            point_equal(path_start(paths_get(outside, 0)), path_start(remains->section)) &&
            point_equal(path_end(paths_get(outside, 0)), path_end(remains->section));
        top->judged_section = section;
    }
    for (; cover != top; cover = cover->container) {
        cover->is_missed = top->is_missed;
        cover->judged_section = section;
    }
    return top->is_missed;
}

/* Tries each cover nearby, or with `until_open` as many as it takes to open a loop. Returns the
 * turn after that of the last one tried. */
static uint32_t cut_in_turn(struct remains *remains, bool until_open)
{
    struct covers *covers = remains->covers;
    size_t index = 0;
    uint32_t next_turn = 0;
    for (struct box_search search = box_tree_search(&covers->tree, nodes_box(remains->pieces));
         remains->pieces->strokes.count > 0 && !remains->pieces->failed &&
         (!until_open || is_uncut_loop(remains)) && box_search_next(&search, &index);) {
        struct cover *cover = &covers->list.items[index];
        covers->work_left -= COVER_WORK;
        if (cover->shape <= remains->shape ||
            (is_under_container(remains, cover) && misses_nest(remains, cover)) ||
            !may_enter(remains->section, box_widen(region_box(cover->region), COVER_NEARNESS_MM))) {
            continue;
        }
        cut_pieces(remains, cover, 0);
        search.box = nodes_box(remains->pieces);
        next_turn = cover->turn + 1;
    }
    return next_turn;
}

static bool is_crowded(const struct remains *remains)
{
    struct box_search search = box_tree_search(&remains->covers->tree, nodes_box(remains->pieces));
    size_t count = 0;
    for (size_t index = 0; count <= MOST_UNCROWDED_COVERS && box_search_next(&search, &index);) {
        count++;
    }
    return count > MOST_UNCROWDED_COVERS;
}

static void start_over(struct remains *remains)
{
    paths_truncate(remains->pieces, 0);
    paths_add_path(remains->pieces, remains->section, false);
}

/* Cuts by whichever cover is found near a piece, until none is. */
static void cut_roughly(struct remains *remains, struct paths *visible)
{
    struct covers *covers = remains->covers;
    for (size_t next = 0; next < remains->pieces->strokes.count && !visible->failed;) {
        struct cover *cover = covers_find(covers, paths_get(remains->pieces, next), remains->shape);
        if (cover == NULL) {
            paths_add_path(visible, paths_get(remains->pieces, next++), false);
        } else {
            visible->failed = !covers_choose(covers, cover);
            cut_pieces(remains, cover, next);
            next = 0;
        }
        visible->failed = visible->failed || remains->pieces->failed || covers->work_left < 0;
    }
}

static bool has_end_in(const struct paths *pieces, struct box box)
{
    for (size_t index = 0; index < 2 * pieces->strokes.count; index++) {
        const struct path piece = paths_get(pieces, index / 2);
        const struct point end = index % 2 == 0 ? path_start(piece) : path_end(piece);
        if (box_contains(box, (struct box){end, end})) {
            return true;
        }
    }
    return false;
}

static int compare_turns(const void *first_item, const void *second_item)
{
    const struct cover *first = *(struct cover *const *)first_item;
    const struct cover *second = *(struct cover *const *)second_item;
    return (first->turn > second->turn) - (first->turn < second->turn);
}

static bool has_curves(struct path path)
{
    for (size_t index = 0; index < path.count; index++) {
        if (!node_is_anchor(&path.nodes[index])) {
            return true;
        }
    }
    return false;
}

/* Chooses all that cross the lines on which visible pieces end. Where curves cross depends a little
 * on the size of the whole piece, so there every crossing counts. False without memory. */
static bool choose_at_ends(const struct remains *remains, const struct paths *visible)
{
    const bool is_curved = has_curves(remains->section);
    struct curve curve;
    for (size_t node = 0, cursor = 0; path_next_curve(remains->section, &cursor, &curve);
         node = cursor) {
        const struct path nodes = {remains->section.nodes + node, cursor - node + 1};
        if ((is_curved ||
             has_end_in(visible, box_widen(curve_hull_box(&curve), COVER_NEARNESS_MM))) &&
            !covers_choose_near(remains->covers, nodes, remains->shape)) {
            return false;
        }
    }
    return true;
}

/* What a container holds is never chosen, but may have its turn first. */
static bool has_chosen_container(const struct covers *covers)
{
    for (size_t index = 0; index < covers->chosen.count; index++) {
        if (covers->chosen.items[index]->is_container) {
            return true;
        }
    }
    return false;
}

/* The order of the cuts decides how a piece's ends are rounded, what becomes of a touch, and which
 * piece of a loop comes first. None of that may depend on how crowded the covers are. So what stays
 * visible is cut again, by the covers that shape it, each in its turn. */
static const struct paths *cut_in_crowd(struct remains *remains)
{
    struct covers *covers = remains->covers;
    struct paths *visible = &covers->pieces[2];
    paths_truncate(visible, 0);
    covers->chosen.count = 0;
    visible->failed = !covers_index(covers);
    cut_roughly(remains, visible);
    if (visible->failed || visible->strokes.count == 0 || covers->chosen.count == 0) {
        return visible;
    }
    visible->failed = !choose_at_ends(remains, visible);
    if (visible->failed) {
        return visible;
    }
    start_over(remains);
    if (has_chosen_container(covers)) {
        (void)cut_in_turn(remains, false);
        return remains->pieces;
    }
    qsort(covers->chosen.items, covers->chosen.count, sizeof(struct cover *), compare_turns);
    const uint32_t first_turn = is_uncut_loop(remains) ? cut_in_turn(remains, true) : 0;
    for (size_t index = 0; index < covers->chosen.count && !remains->pieces->failed; index++) {
        if (covers->chosen.items[index]->turn >= first_turn) {
            cut_pieces(remains, covers->chosen.items[index], 0);
        }
    }
    return remains->pieces;
}

static const struct paths *hide_section(struct covers *covers, struct path section, uint32_t shape)
{
    struct remains remains = {covers, section, shape, &covers->pieces[0], &covers->pieces[1]};
    covers->section++;
    start_over(&remains);
    if (is_crowded(&remains)) {
        return cut_in_crowd(&remains);
    }
    (void)cut_in_turn(&remains, false);
    return remains.pieces;
}

/* A refusal should come at once or not at all, so a drawing that has kept up for a while gets much
 * more for each point. */
static void earn_work(struct covers *covers, size_t node_count)
{
    const int64_t spent = covers->work_earned + COVERS_MOST_WORK - covers->work_left;
    const int64_t rate = COVER_WORK_PER_NODE * (spent > PATIENT_AFTER_WORK ? PATIENCE : 1);
    const int64_t room = COVERS_MOST_WORK - covers->work_left;
    const int64_t earned = rate * (int64_t)node_count < room ? rate * (int64_t)node_count : room;
    covers->work_left += earned;
    covers->work_earned += earned;
}

void covers_hide(struct covers *covers, struct path path, uint32_t shape, struct paths *visible)
{
    const size_t first_stroke = visible->strokes.count;
    for (size_t start = 0; !visible->failed;) {
        size_t end = start + SECTION_NODES < path.count ? start + SECTION_NODES : path.count - 1;
        while (!node_is_anchor(&path.nodes[end])) {
            end++;
        }
        const struct path section = {path.nodes + start, end - start + 1};
        earn_work(covers, section.count);
        const struct paths *pieces = hide_section(covers, section, shape);
        visible->failed = visible->failed || pieces->failed || covers->work_left < 0;
        earn_work(covers, visible->failed ? 0 : pieces->strokes.count);
        for (size_t index = 0; index < pieces->strokes.count && !visible->failed; index++) {
            const struct path piece = paths_get(pieces, index);
            if (visible->strokes.count > first_stroke &&
                point_equal(ARRAY_LAST(&visible->nodes).at, path_start(piece))) {
                paths_path_to(visible, piece);
            } else {
                paths_add_path(visible, piece, false);
            }
        }
        if (end + 1 == path.count) {
            break;
        }
        start = end;
    }
}
