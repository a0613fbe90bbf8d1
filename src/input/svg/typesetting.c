/* Lays out text, chunk by chunk. A run is the clusters of a chunk that are placed in one go. */
#include "input/svg/baseline.h"
#include "input/svg/chunk.h"
#include "input/svg/scan.h"

/* In em. A font's baseline that is so near the typical one is taken as that, as it always was. */
#define BASELINE_SLACK 0.02

/* In em. Browsers draw it at about this height whatever the font says. */
#define UNDERLINE_HEIGHT (-0.11)

struct run {
    const struct span *span;
    const struct face *face;
    size_t first_stroke;
    size_t end_stroke;
    struct point nudge; /* by dx and dy, from where the run before has left the pen */
    double width;
    double gap;     /* after it */
    double stretch; /* along the line */
    double angle_degrees;
    struct point at;
};

struct typesetter {
    struct reader *reader;
    struct letters letters;
    struct point pen;
    double line_start;

    struct chunk chunk;
    ARRAY(struct point) shifts; /* for each of its letters, the sum of dx and dy so far */
    ARRAY(struct run) runs;
    struct paths strokes;
    struct baseline baseline;
};

static const struct span *span_of(const struct typesetter *setter, size_t letter)
{
    return &setter->letters.spans.items[setter->letters.items[letter].span];
}

static double number_or(const struct letter *letter, enum letter_number kind, double otherwise)
{
    return isnan(letter->numbers[kind]) ? otherwise : letter->numbers[kind];
}

static bool starts_chunk(const struct typesetter *setter, size_t index)
{
    const struct letter *letter = &setter->letters.items[index];
    const uint32_t text_path = span_of(setter, index)->text_path;
    if (letter[-1].character == '\n' || text_path != span_of(setter, index - 1)->text_path) {
        return true;
    }
    return !isnan(letter->numbers[LETTER_X]) ||
           (text_path == NO_ELEMENT && !isnan(letter->numbers[LETTER_Y]));
}

static bool sum_shifts(struct typesetter *setter)
{
    struct point sum = {0, 0};
    setter->shifts.count = 0;
    for (size_t index = setter->chunk.first; index < setter->chunk.end; index++) {
        const struct letter *letter = &setter->letters.items[index];
        sum = point_add(
            sum, (struct point){number_or(letter, LETTER_DX, 0), number_or(letter, LETTER_DY, 0)});
        if (!ARRAY_PUSH(&setter->shifts, sum)) {
            return FAIL_MEMORY(setter->reader->diagnostics);
        }
    }
    return true;
}

static const struct letter *letter_of(const struct typesetter *setter, size_t cluster)
{
    return &setter->letters.items[chunk_origin(&setter->chunk, cluster).letter];
}

static struct point shift_of(const struct typesetter *setter, size_t cluster)
{
    return setter->shifts.items[chunk_origin(&setter->chunk, cluster).letter - setter->chunk.first];
}

static bool is_word_gap(const struct letter *letter)
{
    return letter->character == ' ' || letter->character == 0xA0;
}

static bool starts_run(const struct typesetter *setter, size_t cluster)
{
    const struct letter *letter = letter_of(setter, cluster);
    const struct letter *before = letter_of(setter, cluster - 1);
    const struct span *span = &setter->letters.spans.items[letter->span];
    return letter->span != before->span || span->text_path != NO_ELEMENT ||
           span->stretched != NO_SPAN ||
           chunk_origin(&setter->chunk, cluster).face !=
               chunk_origin(&setter->chunk, cluster - 1).face ||
           (is_word_gap(before) && span->scope.style.word_spacing != 0) ||
           !point_equal(shift_of(setter, cluster), shift_of(setter, cluster - 1)) ||
           number_or(letter, LETTER_ROTATE, 0) != 0 || number_or(before, LETTER_ROTATE, 0) != 0;
}

/* Adds the run that starts at cluster *next, and moves that past it. */
static bool add_run(struct typesetter *setter, size_t *next)
{
    const struct clusters *clusters = &setter->chunk.clusters;
    const size_t first = *next;
    const struct origin origin = chunk_origin(&setter->chunk, first);
    struct run run = {
        span_of(setter, origin.letter),
        origin.face,
        setter->strokes.strokes.count,
        .nudge = point_subtract(shift_of(setter, first),
                                first > 0 ? shift_of(setter, first - 1) : (struct point){0, 0}),
        .stretch = 1,
        .angle_degrees = number_or(letter_of(setter, first), LETTER_ROTATE, 0)};
    const struct style *style = &run.span->scope.style;
    const struct transform *to_size = &origin.face->typeface.to_size;
    do {
        ++*next;
    } while (*next < clusters->count && !starts_run(setter, *next));
    run.width = to_size->x_axis.x * clusters_draw_row(clusters, first, *next,
                                                      style->letter_spacing / to_size->x_axis.x,
                                                      &setter->strokes);
    paths_transform(&setter->strokes, run.first_stroke, to_size);
    run.end_stroke = setter->strokes.strokes.count;
    run.gap = (clusters->items[*next - 1].is_joined ? 0 : style->letter_spacing) +
              (is_word_gap(letter_of(setter, *next - 1)) ? style->word_spacing : 0);
    return paths_check(&setter->strokes, setter->reader->diagnostics) &&
           (ARRAY_PUSH(&setter->runs, run) || FAIL_MEMORY(setter->reader->diagnostics));
}

/* Whether a span's `textLength` is of one row of letters, and of no other span's. */
static bool can_stretch(const struct typesetter *setter, const struct span *owner)
{
    const uint32_t outer =
        owner->parent == NO_SPAN ? NO_SPAN : setter->letters.spans.items[owner->parent].stretched;
    return outer == NO_SPAN && owner->first >= setter->chunk.first &&
           (owner->end <= setter->chunk.end || setter->chunk.end == setter->letters.count);
}

/* Makes some runs, each of one cluster, as long as the `textLength` of the span that owns them. */
static void stretch_runs(struct typesetter *setter, const struct span *owner, struct run *runs,
                         size_t count)
{
    double length = -runs[count - 1].gap;
    for (size_t index = 0; index < count; index++) {
        length += runs[index].width + runs[index].gap + (index > 0 ? runs[index].nudge.x : 0);
    }
    const bool scales = is_keyword(attribute_of(setter->reader, owner->element, SVG_LENGTH_ADJUST),
                                   "spacingandglyphs");
    for (size_t index = 0; index < count && length > 0; index++) {
        struct run *run = &runs[index];
        if (scales) {
            run->stretch = owner->length / length;
            run->width *= run->stretch;
            run->gap *= run->stretch;
            run->nudge.x *= index > 0 ? run->stretch : 1;
        } else if (count > 1 && run != &ARRAY_LAST(&setter->runs)) {
            run->gap += (owner->length - length) / (double)(count - 1);
        }
    }
}

static void apply_text_lengths(struct typesetter *setter)
{
    struct run *runs = setter->runs.items;
    for (size_t first = 0, end = 0; first < setter->runs.count; first = end) {
        const uint32_t stretched = runs[first].span->stretched;
        while (end < setter->runs.count && runs[end].span->stretched == stretched) {
            end++;
        }
        if (stretched == NO_SPAN) {
            continue;
        }
        const struct span *owner = &setter->letters.spans.items[stretched];
        if (can_stretch(setter, owner)) {
            stretch_runs(setter, owner, runs + first, end - first);
        } else {
            reader_note_value(setter->reader, owner->element, NOTE_TEXT_EFFECT, SVG_TEXT_LENGTH,
                              attribute_of(setter->reader, owner->element, SVG_TEXT_LENGTH));
        }
    }
}

static struct font_heights heights_of(const struct run *run)
{
    const struct font *font = run->face->typeface.font;
    return font->is_outline ? font->heights : TYPICAL_HEIGHTS;
}

/* How far the alphabetic baseline lies below the one that is put at the text's position, in em. */
static double baseline_drop(const struct run *run)
{
    const struct style *style = &run->span->scope.style;
    const struct font_heights heights = heights_of(run);
    const struct {
        double own;
        double typical;
    } drops[] = {[BASELINE_MIDDLE] = {heights.small_letters / 2, 0.26},
                 [BASELINE_CENTRAL] = {(heights.ascent + heights.descent) / 2, 0.35},
                 [BASELINE_MATHEMATICAL] = {heights.ascent / 2, 0.45},
                 [BASELINE_HANGING] = {0.8 * heights.ascent, 0.74},
                 [BASELINE_TOP] = {heights.ascent, 0.92},
                 [BASELINE_BOTTOM] = {heights.descent, -0.23}};
    const size_t baseline =
        style->alignment != BASELINE_INHERITED ? style->alignment : style->baseline;
    return fabs(drops[baseline].own - drops[baseline].typical) <= BASELINE_SLACK
               ? drops[baseline].typical
               : drops[baseline].own;
}

static void place_runs(struct typesetter *setter)
{
    for (size_t index = 0; index < setter->runs.count; index++) {
        struct run *run = &setter->runs.items[index];
        const struct style *style = &run->span->scope.style;
        setter->pen = point_add(setter->pen, run->nudge);
        run->at =
            (struct point){setter->pen.x, setter->pen.y + baseline_drop(run) * style->font_size -
                                              style->baseline_rise};
        setter->pen.x += run->width + run->gap;
    }
}

/* Paints reader->outline, which is in the run's own frame. */
static bool paint_placed(struct typesetter *setter, const struct run *run,
                         const struct transform *placement)
{
    struct reader *reader = setter->reader;
    struct scope scope = run->span->scope;
    scope.style.fill_rule = scope.style.clip_rule = FILL_NONZERO;
    paths_transform(&reader->outline, 0, placement);
    return paint_outline(reader, run->span->element, &scope,
                         run->face->typeface.font->is_outline ? OUTLINE_OF_AREA
                                                              : OUTLINE_OF_STROKE_FONT);
}

static bool paint_decorations(struct typesetter *setter, const struct run *run,
                              const struct transform *placement)
{
    const struct style *style = &run->span->scope.style;
    const struct font_heights heights = heights_of(run);
    const struct {
        enum decoration kind;
        double height;
    } lines[] = {{DECORATION_UNDER, UNDERLINE_HEIGHT},
                 {DECORATION_OVER, heights.ascent},
                 {DECORATION_THROUGH, heights.line_through}};
    const bool is_last = run == &ARRAY_LAST(&setter->runs);
    const double length = run->width + (is_last ? 0 : run->gap);
    const double half = heights.line_thickness * style->font_size / 2;
    struct paths *outline = &setter->reader->outline;
    paths_truncate(outline, 0);
    for (size_t index = 0; index < COUNT_OF(lines) && length > 0; index++) {
        const double y = lines[index].height * style->font_size;
        if ((style->decorations & lines[index].kind) == 0) {
            continue;
        }
        if (run->face->typeface.font->is_outline) {
            paths_add_rectangle(outline, (struct box){{0, y - half}, {length, y + half}},
                                (struct point){0, 0});
        } else {
            paths_move_to(outline, (struct point){0, y});
            paths_line_to(outline, (struct point){length, y});
        }
    }
    return paint_placed(setter, run, placement);
}

/* The box of a text is that of its letters' cells, and not of their ink. */
static bool measure_run(struct typesetter *setter, const struct run *run,
                        const struct transform *placement)
{
    const struct font_heights heights = heights_of(run);
    const double size = run->span->scope.style.font_size;
    struct paths *outline = &setter->reader->outline;
    paths_truncate(outline, 0);
    paths_move_to(outline, (struct point){0, heights.descent * size});
    paths_line_to(outline, (struct point){0, heights.ascent * size});
    paths_line_to(outline, (struct point){run->width, heights.ascent * size});
    paths_line_to(outline, (struct point){run->width, heights.descent * size});
    return paint_placed(setter, run, placement);
}

static bool paint_run(struct typesetter *setter, const struct run *run, double shift)
{
    struct reader *reader = setter->reader;
    const struct scope *scope = &run->span->scope;
    struct transform placement =
        transform_then(transform_scaling(1, -1), transform_rotation(run->angle_degrees));
    placement.origin = (struct point){run->at.x + shift, run->at.y};
    if (run->span->text_path != NO_ELEMENT) {
        struct transform frame;
        const double half_width = run->width / 2;
        if (!baseline_frame(&setter->baseline, placement.origin.x + half_width, &frame)) {
            reader_note(reader, run->span->text_path,
                        "letters that do not fit on their path are left out");
            return true;
        }
        placement.origin.x = -half_width;
        placement = transform_then(placement, frame);
    }
    if (scope->purpose == FOR_MEASURING) {
        return measure_run(setter, run, &placement);
    }
    if (scope->style.is_hidden) {
        reader->hidden_count++;
        return true;
    }
    const struct transform stretch = transform_scaling(run->stretch, 1);
    paths_truncate(&reader->outline, 0);
    for (size_t index = run->first_stroke; index < run->end_stroke; index++) {
        paths_add_path(&reader->outline, paths_get(&setter->strokes, index), false);
    }
    paths_transform(&reader->outline, 0, &stretch);
    return paint_placed(setter, run, &placement) &&
           (scope->style.decorations == 0 || paint_decorations(setter, run, &placement));
}

static bool move_to_chunk(struct typesetter *setter, size_t index)
{
    const struct letter *first = &setter->letters.items[index];
    const struct span *span = span_of(setter, index);
    const struct style *style = &span->scope.style;
    if (index > 0 && first[-1].character == '\n') {
        setter->pen = (struct point){setter->line_start,
                                     setter->pen.y +
                                         style->line_height *
                                             (style->has_fixed_line_height ? 1 : style->font_size)};
    }
    if (span->text_path == NO_ELEMENT) {
        setter->pen = (struct point){number_or(first, LETTER_X, setter->pen.x),
                                     number_or(first, LETTER_Y, setter->pen.y)};
        return true;
    }
    const bool is_new_path = index == 0 || span_of(setter, index - 1)->text_path != span->text_path;
    if (is_new_path && !baseline_read(setter->reader, span, &setter->baseline)) {
        return false;
    }
    setter->pen = (struct point){setter->baseline.start_offset + number_or(first, LETTER_X, 0), 0};
    return true;
}

static bool set_runs(struct typesetter *setter, size_t first, size_t end)
{
    setter->runs.count = 0;
    paths_truncate(&setter->strokes, 0);
    if (!chunk_shape(setter->reader, &setter->letters, first, end, &setter->chunk) ||
        !sum_shifts(setter)) {
        return false;
    }
    for (size_t next = 0; next < setter->chunk.clusters.count;) {
        if (!add_run(setter, &next)) {
            return false;
        }
    }
    apply_text_lengths(setter);
    place_runs(setter);
    return true;
}

static bool draw_chunk(struct typesetter *setter, size_t first, size_t end)
{
    if (!move_to_chunk(setter, first)) {
        return false;
    }
    const struct point start = setter->pen;
    setter->line_start = first == 0 ? start.x : setter->line_start;
    if (!set_runs(setter, first, end)) {
        return false;
    }
    const struct span *span = span_of(setter, first);
    const bool is_backwards = setter->letters.spans.items[0].scope.style.is_right_to_left;
    const double anchor = is_backwards ? 1 - span->scope.style.anchor : span->scope.style.anchor;
    /* From right to left, the shift of the first letter moves the whole line and adds no width. */
    const double moved = is_backwards && setter->runs.count > 0
                             ? shift_of(setter, setter->chunk.clusters.count - 1).x
                             : 0;
    const double shift = -anchor * (setter->pen.x - start.x - moved);
    for (size_t index = 0; index < setter->runs.count; index++) {
        if (!paint_run(setter, &setter->runs.items[index], shift)) {
            return false;
        }
    }
    setter->pen = (struct point){(is_backwards ? start.x : setter->pen.x) + shift,
                                 start.y + ARRAY_LAST(&setter->shifts).y};
    if (span->text_path != NO_ELEMENT && setter->baseline.count > 0) {
        setter->pen = ARRAY_LAST(&setter->baseline).at;
    }
    return true;
}

/* Inkscape wraps lines itself, and writes where each one starts. */
static bool has_placed_lines(const struct typesetter *setter)
{
    const struct span *span = span_of(setter, 0);
    while (span->parent != NO_SPAN && attribute_of(setter->reader, span->element, SVG_Y) == NULL) {
        span = &setter->letters.spans.items[span->parent];
    }
    return span->parent != NO_SPAN;
}

static void note_ignored_effects(const struct typesetter *setter)
{
    struct reader *reader = setter->reader;
    uint64_t effects = 0;
    for (size_t index = 0; index < setter->letters.count; index++) {
        const struct style *style = &span_of(setter, index)->scope.style;
        const bool is_fancy = style->decorations > DECORATION_FANCY;
        effects |= style->is_hidden
                       ? 0
                       : style->ignored_effects | (uint64_t)is_fancy << SVG_TEXT_DECORATION;
    }
    if (effects != 0 && has_placed_lines(setter)) {
        effects &= ~(UINT64_C(1) << SVG_INLINE_SIZE | UINT64_C(1) << SVG_SHAPE_INSIDE);
    }
    for (; effects != 0; effects &= effects - 1) {
        reader->work_left -= WORK_OF_WARNING;
        notes_add(&reader->notes, NOTE_TEXT_EFFECT,
                  element_at(reader, setter->letters.spans.items[0].element)->offset, "%s",
                  svg_attribute_name((enum svg_attribute)__builtin_ctzll(effects)));
    }
}

/* A pattern is laid out over the whole text, whichever of its parts it fills. */
static bool measure_for_patterns(struct typesetter *setter, struct box *bounds)
{
    struct span *spans = setter->letters.spans.items;
    bool is_measured = false;
    for (size_t index = 0; index < setter->letters.spans.count; index++) {
        if (spans[index].scope.purpose != FOR_DRAWING ||
            style_fill(&spans[index].scope).kind != PAINT_PATTERN) {
            continue;
        }
        if (!is_measured &&
            !walk_measure(setter->reader, spans[0].element, &spans[0].scope, bounds)) {
            return false;
        }
        is_measured = true;
        spans[index].scope.bounds = bounds;
    }
    return true;
}

bool text_element_draw(struct reader *reader, uint32_t element, const struct scope *scope)
{
    if (reader->fonts == NULL && (reader->fonts = font_cache_create()) == NULL) {
        return FAIL_MEMORY(reader->diagnostics);
    }
    struct typesetter setter = {.reader = reader};
    struct box bounds = BOX_EMPTY;
    bool succeeded = letters_read(reader, element, scope, &setter.letters) &&
                     measure_for_patterns(&setter, &bounds);
    if (succeeded) {
        note_ignored_effects(&setter);
    }
    for (size_t first = 0, end = 1; succeeded && first < setter.letters.count; first = end++) {
        while (end < setter.letters.count && !starts_chunk(&setter, end)) {
            end++;
        }
        succeeded = draw_chunk(&setter, first, end);
    }
    letters_free(&setter.letters);
    chunk_free(&setter.chunk);
    ARRAY_FREE(&setter.shifts);
    ARRAY_FREE(&setter.runs);
    ARRAY_FREE(&setter.baseline);
    paths_free(&setter.strokes);
    return succeeded;
}
