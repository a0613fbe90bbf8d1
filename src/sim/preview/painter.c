#include "sim/preview/painter.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "base/utf8.h"

#define BACKGROUND_COLOR 0xF4F5F7U
#define BED_COLOR 0xDDE1E6U
#define EDGE_COLOR 0x9AA1ABU
#define TRAVEL_COLOR 0x6FA8DCU
#define ORIGIN_COLOR 0xE8590CU
#define TAB_COLOR 0xD6336CU

/* In the scene's unit. */
#define TEXT_SIZE 13
#define ROW_HEIGHT 21
#define ARROW_LENGTH 36
#define THINNEST_INK 0.5
#define TAB_SIZE 7

enum {
    KEY_COLUMNS = 4,
    MOST_KEYS = 16,
    LONGEST_KEY_BYTES = 24,
    LONGEST_TITLE_BYTES = 100
};

/* The travel has the first key. */
static size_t key_count(const struct figures *figures)
{
    return figures->layers.count < MOST_KEYS ? figures->layers.count + 1 : MOST_KEYS;
}

static size_t depth_row(const struct figures *figures)
{
    return 2 + (key_count(figures) + KEY_COLUMNS - 1) / KEY_COLUMNS;
}

struct box scene_canvas(const struct scene *scene)
{
    const size_t rows = depth_row(&scene->run->figures) + (scene->depth_mm > 0);
    struct box canvas = scene->view;
    canvas.max.y += ((double)rows + 1) * ROW_HEIGHT * scene->unit_mm;
    return canvas;
}

static void paint_outline(const struct painter *painter, struct box box, struct line_style style)
{
    painter->begin_lines(painter->user, &style);
    painter->move_to(painter->user, box.min);
    painter->line_to(painter->user, (struct point){box.max.x, box.min.y});
    painter->line_to(painter->user, box.max);
    painter->line_to(painter->user, (struct point){box.min.x, box.max.y});
    painter->line_to(painter->user, box.min);
    painter->end_lines(painter->user);
}

static bool is_scanned(const struct scene *scene, const struct trace *trace)
{
    return scene->run->figures.layers.items[trace->layer].settings.scan.is_only_runs;
}

/* A run is shortened by as much as its round ends add, or dithered dots would run together. */
static void paint_run(const struct scene *scene, const struct painter *painter,
                      const struct trace *trace)
{
    const double width_mm = scene->run->figures.layers.items[trace->layer].settings.width_mm;
    const struct trace_vertex *vertices = scene->run->vertices.items + trace->first_vertex;
    const struct point start = transform_point(&scene->from_machine, vertices[0].at_mm);
    const struct point end =
        transform_point(&scene->from_machine, vertices[trace->vertex_count - 1].at_mm);
    const double share = M_PI / 8 * width_mm / greater(point_distance(start, end), width_mm);
    painter->move_to(painter->user, point_between(start, end, share));
    painter->line_to(painter->user, point_between(end, start, share));
}

static void paint_trace(const struct scene *scene, const struct painter *painter,
                        const struct trace *trace)
{
    const struct trace_vertex *vertices = scene->run->vertices.items + trace->first_vertex;
    painter->move_to(painter->user, transform_point(&scene->from_machine, vertices[0].at_mm));
    for (size_t index = trace->vertex_count > 1; index < trace->vertex_count; index++) {
        painter->line_to(painter->user,
                         transform_point(&scene->from_machine, vertices[index].at_mm));
    }
}

static struct line_style travel_style(const struct scene *scene)
{
    return (struct line_style){"travel", NULL, TRAVEL_COLOR, 0.6 * scene->unit_mm,
                               2.5 * scene->unit_mm};
}

static void paint_travel(const struct scene *scene, const struct painter *painter)
{
    const struct line_style style = travel_style(scene);
    painter->begin_lines(painter->user, &style);
    for (size_t index = 0; index < scene->run->traces.count; index++) {
        const struct trace *trace = &scene->run->traces.items[index];
        if (!trace->pen_down && trace->vertex_count > 1 && !is_scanned(scene, trace)) {
            paint_trace(scene, painter, trace);
        }
    }
    painter->end_lines(painter->user);
}

static void paint_ink(const struct scene *scene, const struct painter *painter, size_t shade)
{
    const struct layer_figures *current = NULL;
    for (size_t index = 0; index < scene->run->traces.count; index++) {
        const struct trace *trace = &scene->run->traces.items[index];
        const struct layer_figures *layer = &scene->run->figures.layers.items[trace->layer];
        if (!trace->pen_down || scene_shade(scene, trace) != shade) {
            continue;
        }
        if (current == NULL || layer != current) {
            const struct line_style style = {
                "ink", layer->name, shade > 0 ? scene_shade_color(shade) : layer->settings.color,
                greater(layer->settings.width_mm,
                        trace->power > 0 ? 0 : THINNEST_INK * scene->unit_mm),
                0};
            if (current != NULL) {
                painter->end_lines(painter->user);
            }
            painter->begin_lines(painter->user, &style);
            current = layer;
        }
        if (trace->power > 0) {
            paint_run(scene, painter, trace);
        } else {
            paint_trace(scene, painter, trace);
        }
    }
    if (current != NULL) {
        painter->end_lines(painter->user);
    }
}

static void paint_tab(const struct scene *scene, const struct painter *painter, struct point at)
{
    paint_outline(painter, box_widen((struct box){at, at}, TAB_SIZE * scene->unit_mm),
                  (struct line_style){"tab", NULL, TAB_COLOR, 1.5 * scene->unit_mm, 0});
}

static void paint_origin(const struct scene *scene, const struct painter *painter)
{
    const double unit = scene->unit_mm;
    const struct point origin = scene->from_machine.origin;
    const struct point axes[] = {scene->from_machine.x_axis, scene->from_machine.y_axis};
    const struct line_style style = {"origin", NULL, ORIGIN_COLOR, 1.6 * unit, 0};
    for (size_t index = 0; index < COUNT_OF(axes); index++) {
        const struct point tip = point_add(origin, point_scale(axes[index], ARROW_LENGTH * unit));
        const struct point neck = point_subtract(tip, point_scale(axes[index], 7 * unit));
        const struct point barb = point_scale(axes[1 - index], 3.5 * unit);
        painter->begin_lines(painter->user, &style);
        painter->move_to(painter->user, origin);
        painter->line_to(painter->user, tip);
        painter->move_to(painter->user, point_add(neck, barb));
        painter->line_to(painter->user, tip);
        painter->line_to(painter->user, point_subtract(neck, barb));
        painter->end_lines(painter->user);
        const struct point label = point_subtract(neck, point_scale(barb, 4));
        painter->text(painter->user, point_add(label, (struct point){-4 * unit, 4 * unit}),
                      TEXT_SIZE * unit, index == 0 ? "x" : "y");
    }
}

/* Cuts between characters. `text` must have room for three more bytes than `longest`. */
static void shorten(char *text, int longest)
{
    if (strlen(text) > (size_t)longest) {
        memcpy(text + utf8_excerpt_length(text, longest), "...", 4);
    }
}

static struct point caption_place(const struct scene *scene, size_t row, size_t column)
{
    const double margin = SCENE_MARGIN * scene->unit_mm;
    const double column_width = (box_size(scene->view).x - 2 * margin) / KEY_COLUMNS;
    return (struct point){scene->view.min.x + margin + (double)column * column_width,
                          scene->view.max.y + ((double)row + 1) * ROW_HEIGHT * scene->unit_mm};
}

static void paint_key(const struct scene *scene, const struct painter *painter, size_t index)
{
    const struct figures *figures = &scene->run->figures;
    const double unit = scene->unit_mm;
    const struct point at = caption_place(scene, 2 + index / KEY_COLUMNS, index % KEY_COLUMNS);
    struct line_style style = travel_style(scene);
    const char *tool = machine_tool_word(scene->run->machine);
    char text[LONGEST_KEY_BYTES + 8];
    (void)snprintf(text, sizeof text, "%s up", tool);
    if (index + 1 == MOST_KEYS && figures->layers.count >= MOST_KEYS) {
        (void)snprintf(text, sizeof text, "%zu more", figures->layers.count - index + 1);
        style.color = BACKGROUND_COLOR;
    } else if (index > 0) {
        const struct layer_figures *layer = &figures->layers.items[index - 1];
        const bool is_milled = cut_is_milling(&layer->settings.cut);
        (void)snprintf(text, sizeof text, "%s%s%g%s%s%s", is_milled ? "" : tool,
                       is_milled ? "" : " ",
                       is_milled ? layer->settings.width_mm : layer->settings.pen,
                       is_milled ? " mm" : "", layer->name[0] != '\0' ? ": " : "", layer->name);
        shorten(text, LONGEST_KEY_BYTES);
        style = (struct line_style){.color = is_milled ? depth_colors[DEPTH_SHADES / 2]
                                                       : layer->settings.color,
                                    .width_mm = 4 * unit};
    }
    style.role = "key";
    painter->begin_lines(painter->user, &style);
    painter->move_to(painter->user, point_add(at, (struct point){2 * unit, -4 * unit}));
    painter->line_to(painter->user, point_add(at, (struct point){20 * unit, -4 * unit}));
    painter->end_lines(painter->user);
    painter->text(painter->user, point_add(at, (struct point){28 * unit, 0}), TEXT_SIZE * unit,
                  text);
}

static void paint_depth_key(const struct scene *scene, const struct painter *painter)
{
    const double unit = scene->unit_mm;
    const size_t row = depth_row(&scene->run->figures);
    struct point at = caption_place(scene, row, 0);
    char text[64];
    for (size_t shade = 0; shade < DEPTH_SHADES; shade++) {
        const struct box box = {{at.x, at.y - 10 * unit}, {at.x + 14 * unit, at.y + unit}};
        painter->fill(painter->user, "key", box, depth_colors[shade]);
        at.x = box.max.x;
    }
    (void)snprintf(text, sizeof text, "0 to %.2f mm deep", scene->depth_mm);
    painter->text(painter->user, (struct point){at.x + 8 * unit, at.y}, TEXT_SIZE * unit, text);
    if (scene_next_tab(scene, &(struct tab_cursor){0}, &at)) {
        at = caption_place(scene, row, 2);
        paint_tab(scene, painter, point_add(at, (struct point){11 * unit, -4 * unit}));
        painter->text(painter->user, (struct point){at.x + 28 * unit, at.y}, TEXT_SIZE * unit,
                      "tab");
    }
}

static void paint_caption(const struct scene *scene, const struct painter *painter)
{
    const struct dry_run *run = scene->run;
    const struct figures *figures = &run->figures;
    const struct point ink =
        box_is_empty(figures->bounds_mm) ? (struct point){0, 0} : box_size(figures->bounds_mm);
    char text[2 * LONGEST_TITLE_BYTES];
    char duration[DURATION_CAPACITY];
    painter->fill(painter->user, "caption",
                  (struct box){{scene->view.min.x, scene->view.max.y}, scene_canvas(scene).max},
                  BACKGROUND_COLOR);
    (void)snprintf(text, sizeof text, "%.60s on %.40s (bed %g x %g mm%s)", scene->title,
                   run->machine->name, run->machine->travel_mm.x, run->machine->travel_mm.y,
                   box_contains(scene->view, scene->bed) ? "" : ", shown in part");
    shorten(text, LONGEST_TITLE_BYTES);
    painter->text(painter->user, caption_place(scene, 0, 0), TEXT_SIZE * scene->unit_mm, text);
    (void)snprintf(text, sizeof text,
                   "%.1f x %.1f mm; %s; %.0f mm drawn, %.0f mm of travel; %s lifts: %" PRIu64,
                   ink.x, ink.y, duration_format(duration, figures->duration_s), figures->draw_mm,
                   figures->travel_mm, machine_tool_word(run->machine), figures->pen_lifts);
    painter->text(painter->user, caption_place(scene, 1, 0), TEXT_SIZE * scene->unit_mm, text);
    for (size_t index = 0; index < key_count(figures); index++) {
        paint_key(scene, painter, index);
    }
    if (scene->depth_mm > 0) {
        paint_depth_key(scene, painter);
    }
}

static size_t last_shade(const struct scene *scene)
{
    const struct figures *figures = &scene->run->figures;
    for (size_t index = 0; index < figures->layers.count; index++) {
        if (figures->layers.items[index].settings.scan.is_only_runs) {
            return SHADE_COUNT;
        }
    }
    return scene->depth_mm > 0 && !scene->has_stock ? DEPTH_SHADES : 0;
}

void scene_paint(const struct scene *scene, const struct stock_image *stock,
                 const struct painter *painter)
{
    painter->fill(painter->user, "background", scene_canvas(scene), BACKGROUND_COLOR);
    painter->fill(painter->user, "bed", scene->bed, BED_COLOR);
    painter->fill(painter->user, "page", scene->page, scene->paper_color);
    paint_outline(painter, scene->bed,
                  (struct line_style){"bed-edge", NULL, EDGE_COLOR, scene->unit_mm, 0});
    if (stock->surface != NULL) {
        painter->image(painter->user, stock);
    }
    paint_travel(scene, painter);
    /* The deepest cut shows, whenever it is made. */
    for (size_t shade = 0; shade <= last_shade(scene); shade++) {
        paint_ink(scene, painter, shade);
    }
    struct point tab;
    for (struct tab_cursor cursor = {0}; scene_next_tab(scene, &cursor, &tab);) {
        paint_tab(scene, painter, tab);
    }
    paint_origin(scene, painter);
    paint_caption(scene, painter);
}
