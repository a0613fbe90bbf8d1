#include "toolpath/pictures.h"

#include "model/picture.h"
#include "picture/styles.h"
#include "picture/tone_picture.h"
#include "toolpath/area/shapes.h"
#include "toolpath/picture_pens.h"
#include "toolpath/scan.h"

/* Copies of a picture differ in size by rounding. */
#define SAME_SIZE_MM 1e-6

/* With `clip` or `tile`, a picture may be this many times the machine's travel. */
#define LARGEST_IN_BEDS 4

struct developer {
    struct plan *plan;
    struct diagnostics *diagnostics;
    struct paths result; /* of the current layer */

    /* The picture that was last drawn in this layer, which serves its copies too. */
    const struct picture *picture;
    struct point size_mm;
    struct paths strokes;
};

static struct place place_of(const struct plan *plan, const struct picture *picture)
{
    return (struct place){plan->name, picture->line, picture->column};
}

/* Saves drawing a photograph that its stated resolution makes metres wide, only to refuse it. */
static bool check_size(const struct plan *plan, const struct picture *picture, struct point size_mm,
                       struct diagnostics *diagnostics)
{
    const struct point travel_mm = plan->machine.travel_mm;
    const double most_mm =
        point_length(travel_mm) * (plan->page.clip || plan->page.tile.is_on ? LARGEST_IN_BEDS : 1);
    if (greater(size_mm.x, size_mm.y) > most_mm) {
        return FAIL(diagnostics,
                    "the picture is %.0f x %.0f mm, and the machine's travel is %g x %g mm; use "
                    "--fit, or give it a \"width\"",
                    size_mm.x, size_mm.y, travel_mm.x, travel_mm.y);
    }
    if (!(lesser(size_mm.x, size_mm.y) > SAME_SIZE_MM)) {
        return FAIL(diagnostics, "the picture is too small to draw");
    }
    if (picture->guessed_dpi != 0 && !plan->page.fit) {
        warn_at(diagnostics, place_of(plan, picture),
                "the picture states no resolution, so it is taken as %g dpi; --dpi, --fit or a "
                "\"width\" sets its size",
                picture->guessed_dpi);
    }
    return true;
}

static bool make_strokes(struct developer *developer, const struct layer *layer,
                         const struct picture *picture, struct point size_mm)
{
    struct diagnostics *diagnostics = developer->diagnostics;
    if (picture == developer->picture &&
        point_distance(size_mm, developer->size_mm) <= SAME_SIZE_MM) {
        return true;
    }
    developer->picture = picture;
    developer->size_mm = size_mm;
    paths_truncate(&developer->strokes, 0);
    char list[STYLE_LIST_CAPACITY];
    if (picture->style == STYLE_UNSAID) {
        return FAIL(diagnostics, "a picture needs a style: give --style or \"style\" as %s",
                    picture_style_list(list));
    }
    /* What is said of a picture in colour is said for one of its pens. */
    struct picture part = *picture;
    part.color = layer->settings.color;
    const bool is_darkest = pen_colors_rank(&part.colors, part.color) == 0;
    part.guessed_dpi = is_darkest ? part.guessed_dpi : 0;
    if (is_darkest) {
        tone_picture_warn(picture, place_of(developer->plan, picture), diagnostics);
    }
    developer->plan->tolerance_mm = lesser(
        developer->plan->tolerance_mm, tone_picture_tolerance(picture, layer->settings.width_mm));
    if (!check_size(developer->plan, &part, size_mm, diagnostics) ||
        !picture_draw(&part, size_mm, layer->settings.width_mm, &developer->strokes, diagnostics)) {
        return false;
    }
    if (developer->strokes.strokes.count == 0) {
        warn_at(diagnostics, place_of(developer->plan, picture),
                "the style \"%s\" finds nothing to draw in the picture%s%s",
                picture_style_names[picture->style], part.colors.count > 0 ? " for " : "",
                part.colors.count > 0 ? layer->name : "");
    }
    return true;
}

static void add_strokes(struct paths *to, const struct paths *from, size_t first, size_t count)
{
    for (size_t index = first; index < first + count; index++) {
        paths_add_path(to, paths_get(from, index), false);
    }
}

/* Keeps what is inside the strokes that follow the frame. Areas stay closed. */
static bool add_clipped(struct paths *result, const struct paths *strokes,
                        const struct layer_shape *shape, bool are_areas)
{
    struct region *window = region_create();
    struct region *areas = region_create();
    const bool has_room =
        window != NULL && areas != NULL &&
        region_add(window, shape->paths, shape->first_stroke + 1, shape->stroke_count - 1,
                   FILL_NONZERO) &&
        (!are_areas || region_add(areas, strokes, 0, strokes->strokes.count, FILL_NONZERO));
    if (has_room && are_areas) {
        region_intersect(areas, window, result);
    }
    for (size_t index = 0; has_room && !are_areas && index < strokes->strokes.count; index++) {
        region_cut(window, paths_get(strokes, index), REGION_INSIDE, result);
    }
    region_free(window);
    region_free(areas);
    return has_room;
}

static bool add_picture(struct developer *developer, const struct layer *layer,
                        const struct layer_shape *shape, const struct picture *picture)
{
    struct transform map = picture_placement(paths_get(shape->paths, shape->first_stroke));
    if (!make_strokes(developer, layer, picture,
                      (struct point){point_length(map.x_axis), point_length(map.y_axis)})) {
        return false;
    }
    map.x_axis = point_scale(map.x_axis, 1 / developer->size_mm.x);
    map.y_axis = point_scale(map.y_axis, 1 / developer->size_mm.y);
    const bool is_clipped = shape->stroke_count > 1;
    struct paths whole = {0};
    struct paths *placed = is_clipped ? &whole : &developer->result;
    const size_t first_stroke = placed->strokes.count;
    add_strokes(placed, &developer->strokes, 0, developer->strokes.strokes.count);
    paths_transform(placed, first_stroke, &map);
    const bool is_added =
        paths_check(placed, developer->diagnostics) &&
        (!is_clipped ||
         add_clipped(&developer->result, &whole, shape, picture->style == STYLE_OUTLINE) ||
         FAIL_MEMORY(developer->diagnostics));
    paths_free(&whole);
    return is_added;
}

static bool add_scan(struct developer *developer, struct layer *layer,
                     const struct layer_shape *shape, const struct picture *picture)
{
    const struct transform frame = picture_placement(paths_get(shape->paths, shape->first_stroke));
    const struct point size_mm = {point_length(frame.x_axis), point_length(frame.y_axis)};
    const size_t stroke_count = developer->result.strokes.count;
    if (!check_size(developer->plan, picture, size_mm, developer->diagnostics) ||
        !scan_picture(developer->plan, layer, picture, &frame, &developer->result,
                      developer->diagnostics)) {
        return false;
    }
    if (developer->result.strokes.count == stroke_count) {
        warn_at(developer->diagnostics, place_of(developer->plan, picture),
                "the picture is white, or smaller than its \"spacing\", so nothing of it is burnt");
    }
    return true;
}

static bool draw_layer(struct developer *developer, struct layer *layer)
{
    struct drawing *drawing = &developer->plan->drawing;
    developer->picture = NULL;
    for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
        struct shape *source = &drawing->shapes.items[shape.index];
        developer->result.shape = shape.index;
        if (source->picture == 0) {
            add_strokes(&developer->result, shape.paths, shape.first_stroke, shape.stroke_count);
            continue;
        }
        const struct picture *picture = &drawing->pictures.items[source->picture - 1];
        source->is_filled = source->is_filled && picture->style == STYLE_OUTLINE;
        if (!(picture_is_scanned(picture, layer)
                  ? add_scan(developer, layer, &shape, picture)
                  : add_picture(developer, layer, &shape, picture))) {
            diagnostics_locate(developer->diagnostics, place_of(developer->plan, picture));
            return false;
        }
    }
    paths_free(&layer->paths);
    layer->paths = developer->result;
    developer->result = (struct paths){0};
    return paths_check(&layer->paths, developer->diagnostics);
}

bool draw_pictures(struct plan *plan, struct diagnostics *diagnostics)
{
    struct drawing *drawing = &plan->drawing;
    struct developer developer = {.plan = plan, .diagnostics = diagnostics};
    bool is_done = separate_pictures(plan, diagnostics);
    for (size_t index = 0; is_done && drawing->pictures.count > 0 && index < drawing->layers.count;
         index++) {
        is_done = draw_layer(&developer, &drawing->layers.items[index]);
    }
    for (size_t index = 0; drawing->pictures.count > 0 && index < drawing->shapes.count; index++) {
        drawing->shapes.items[index].picture = 0;
    }
    paths_free(&developer.result);
    paths_free(&developer.strokes);
    drawing_drop_pictures(drawing);
    return is_done;
}
