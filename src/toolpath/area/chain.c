/* End 2k is the start of piece k, and end 2k + 1 its finish. Pieces that lead nowhere are set aside
 * first, so that a centre line or a stray stub cannot draw a contour off its course. */
#include "toolpath/area/chain.h"

#include "geom/box_tree.h"

#define SAME_WEIGHT 1e-9
#define NO_END SIZE_MAX

enum piece_state {
    PIECE_IN_LOOP, /* as far as is known */
    PIECE_DANGLING,
    PIECE_WHOLE, /* closed already, or a dot */
    PIECE_USED,
};

struct chaining {
    const struct paths *pieces;
    struct chain_rules rules;
    struct box_tree ends;
    enum piece_state *states;
    bool *is_open;   /* of each piece, or NULL */
    bool *is_listed; /* of each piece, while dangling ones are sought */
    ARRAY(size_t)
    list; /* pieces to look at again, or the ends by which a chain enters its pieces */
    struct paths turned; /* working space */
};

static struct point end_point(const struct chaining *chaining, size_t end)
{
    const struct path piece = paths_get(chaining->pieces, end / 2);
    return end % 2 == 0 ? path_start(piece) : path_end(piece);
}

struct meeting {
    struct box_search search;
    size_t left;
};

static struct meeting search_near(const struct chaining *chaining, size_t end)
{
    const struct box box = box_include(BOX_EMPTY, end_point(chaining, end));
    const size_t most = chaining->rules.most_meeting;
    return (struct meeting){
        box_tree_search(&chaining->ends, box_widen(box, chaining->rules.reach_mm)),
        most > 0 ? most : SIZE_MAX};
}

static bool meeting_next(struct meeting *meeting, size_t *end)
{
    return meeting->left-- > 0 && box_search_next(&meeting->search, end);
}

static struct point leaving_direction(const struct chaining *chaining, size_t end)
{
    const struct path piece = paths_get(chaining->pieces, end / 2);
    const struct point inner = piece.nodes[end % 2 == 0 ? 1 : piece.count - 2].at;
    return point_normalize(point_subtract(end_point(chaining, end), inner));
}

/* The nearest end of another piece in some state; where several meet, the one straight ahead. */
static size_t find_next(const struct chaining *chaining, size_t end, enum piece_state state,
                        bool may_reverse)
{
    size_t best = NO_END;
    double best_cost = HUGE_VAL;
    size_t other = 0;
    for (struct meeting meeting = search_near(chaining, end); meeting_next(&meeting, &other);) {
        const double gap = point_distance(end_point(chaining, end), end_point(chaining, other));
        if (other / 2 == end / 2 || chaining->states[other / 2] != state ||
            gap > chaining->rules.reach_mm || (!may_reverse && other % 2 == end % 2)) {
            continue;
        }
        const double turn =
            point_dot(leaving_direction(chaining, end), leaving_direction(chaining, other));
        if (gap + LEAST_REACH_MM * turn < best_cost) {
            best_cost = gap + LEAST_REACH_MM * turn;
            best = other;
        }
    }
    return best;
}

static bool is_same_piece(struct path first, struct path second, bool reversed)
{
    for (size_t index = 0; index < first.count && first.count == second.count; index++) {
        const struct node *other = &second.nodes[reversed ? second.count - 1 - index : index];
        if (point_distance(first.nodes[index].at, other->at) > LEAST_REACH_MM ||
            fabs(first.nodes[index].weight - other->weight) > SAME_WEIGHT) {
            return false;
        }
    }
    return first.count == second.count;
}

static enum piece_state first_state(const struct chaining *chaining, size_t index)
{
    const struct path piece = paths_get(chaining->pieces, index);
    size_t other = 0;
    for (struct meeting meeting = search_near(chaining, 2 * index);
         meeting_next(&meeting, &other);) {
        if (other / 2 < index &&
            is_same_piece(piece, paths_get(chaining->pieces, other / 2), other % 2 == 1)) {
            return PIECE_USED;
        }
    }
    const double reach_mm = chaining->rules.reach_mm;
    const bool closes = point_distance(path_start(piece), path_end(piece)) <= reach_mm &&
                        path_length(piece) > 2 * reach_mm;
    return piece.count == 1 || path_is_closed(piece) || closes ? PIECE_WHOLE : PIECE_IN_LOOP;
}

static bool set_aside_dangling(struct chaining *chaining, size_t first_piece)
{
    chaining->list.count = 0;
    bool has_room = ARRAY_PUSH(&chaining->list, first_piece);
    while (has_room && chaining->list.count > 0) {
        const size_t piece = chaining->list.items[--chaining->list.count];
        chaining->is_listed[piece] = false;
        if (chaining->states[piece] != PIECE_IN_LOOP ||
            (find_next(chaining, 2 * piece, PIECE_IN_LOOP, true) != NO_END &&
             find_next(chaining, 2 * piece + 1, PIECE_IN_LOOP, true) != NO_END)) {
            continue;
        }
        chaining->states[piece] = PIECE_DANGLING;
        for (size_t end = 2 * piece; end <= 2 * piece + 1; end++) {
            size_t other = 0;
            for (struct meeting meeting = search_near(chaining, end);
                 has_room && meeting_next(&meeting, &other);) {
                has_room = chaining->is_listed[other / 2] || ARRAY_PUSH(&chaining->list, other / 2);
                chaining->is_listed[other / 2] = true;
            }
        }
    }
    return has_room;
}

/* Follows pieces on from the end `last`, and sets *closes if that leads back to the end `home`. */
static bool extend(struct chaining *chaining, size_t last, size_t home, enum piece_state state,
                   bool *closes)
{
    const struct chain_rules *rules = &chaining->rules;
    const bool may_reverse =
        state == PIECE_IN_LOOP ? rules->reverses_to_close : rules->reverses_to_extend;
    for (double length_mm = 0;;) {
        length_mm += path_length(paths_get(chaining->pieces, last / 2));
        const struct point at = end_point(chaining, last);
        const size_t next = find_next(chaining, last, state, may_reverse);
        const double gap_mm =
            next == NO_END ? rules->reach_mm : point_distance(at, end_point(chaining, next));
        *closes = length_mm > 2 * rules->reach_mm &&
                  point_distance(at, end_point(chaining, home)) <= gap_mm + LEAST_REACH_MM;
        if (*closes || next == NO_END) {
            return true;
        }
        chaining->states[next / 2] = PIECE_USED;
        if (!ARRAY_PUSH(&chaining->list, next)) {
            return false;
        }
        last = next ^ 1;
    }
}

static void add_piece(struct chaining *chaining, size_t entry, struct paths *contours)
{
    paths_truncate(&chaining->turned, 0);
    paths_add_path(&chaining->turned, paths_get(chaining->pieces, entry / 2), entry % 2 == 1);
    contours->failed = contours->failed || chaining->turned.failed;
    if (contours->failed) {
        return;
    }
    const struct path piece = paths_get(&chaining->turned, 0);
    const bool starts_curved = piece.count > 1 && !node_is_anchor(&piece.nodes[1]);
    if (!starts_curved ||
        point_distance(ARRAY_LAST(&contours->nodes).at, path_start(piece)) > LEAST_REACH_MM) {
        paths_line_to(contours, path_start(piece));
    }
    paths_path_to(contours, piece);
}

static bool add_contour(struct chaining *chaining, size_t piece, struct paths *contours)
{
    const enum piece_state state = chaining->states[piece];
    chaining->states[piece] = PIECE_USED;
    chaining->list.count = 0;
    bool closes = state == PIECE_WHOLE;
    if (!ARRAY_PUSH(&chaining->list, 2 * piece) ||
        (!closes && !extend(chaining, 2 * piece + 1, 2 * piece, state, &closes))) {
        return false;
    }
    const size_t ahead = chaining->list.count;
    if (!closes && !extend(chaining, 2 * piece, ARRAY_LAST(&chaining->list) ^ 1, state, &closes)) {
        return false;
    }
    const size_t *entries = chaining->list.items;
    const size_t count = chaining->list.count;
    paths_move_to(contours,
                  end_point(chaining, count > ahead ? entries[count - 1] ^ 1 : 2 * piece));
    for (size_t index = count; index > ahead; index--) {
        add_piece(chaining, entries[index - 1] ^ 1, contours);
    }
    for (size_t index = 0; index < ahead; index++) {
        add_piece(chaining, entries[index], contours);
    }
    if (closes) {
        paths_close(contours);
    }
    for (size_t index = 0; index < count && chaining->is_open != NULL; index++) {
        chaining->is_open[entries[index] / 2] =
            !closes || paths_get(chaining->pieces, piece).count == 1;
    }
    return true;
}

static bool index_ends(struct chaining *chaining)
{
    const size_t count = 2 * chaining->pieces->strokes.count;
    struct box *boxes = calloc(count + 1, sizeof *boxes);
    for (size_t end = 0; end < count && boxes != NULL; end++) {
        boxes[end] = box_include(BOX_EMPTY, end_point(chaining, end));
    }
    const bool is_built = boxes != NULL && box_tree_build(&chaining->ends, boxes, count);
    free(boxes);
    return is_built;
}

void chain_pieces(const struct paths *pieces, const struct chain_rules *rules,
                  struct paths *contours)
{
    chain_and_mark(pieces, rules, contours, NULL);
}

void chain_and_mark(const struct paths *pieces, const struct chain_rules *rules,
                    struct paths *contours, bool *is_open)
{
    const size_t count = pieces->strokes.count;
    struct chaining chaining = {.pieces = pieces,
                                .rules = *rules,
                                .states = calloc(count + 1, sizeof *chaining.states),
                                .is_listed = calloc(count + 1, sizeof *chaining.is_listed)};
    chaining.rules.reach_mm = greater(rules->reach_mm, LEAST_REACH_MM);
    chaining.is_open = is_open;
    bool done = !pieces->failed && chaining.states != NULL && chaining.is_listed != NULL &&
                index_ends(&chaining);
    for (size_t piece = 0; piece < count && done; piece++) {
        chaining.states[piece] = first_state(&chaining, piece);
    }
    for (size_t piece = 0; piece < count && done; piece++) {
        done = set_aside_dangling(&chaining, piece);
    }
    for (size_t piece = 0; piece < count && done; piece++) {
        done = chaining.states[piece] == PIECE_USED || add_contour(&chaining, piece, contours);
    }
    contours->failed = contours->failed || !done;
    box_tree_free(&chaining.ends);
    free(chaining.states);
    free(chaining.is_listed);
    ARRAY_FREE(&chaining.list);
    paths_free(&chaining.turned);
}
