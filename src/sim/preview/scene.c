#include "sim/preview/scene.h"

#include <string.h>

#include "model/origin.h"
#include "program/bed.h"

#define PAPER_COLOR 0xFFFFFFU
#define TINTED_PAPER_COLOR 0xB4B8BEU
#define STOCK_COLOR 0xF6E7C8U
#define LEAST_RELIEF_MM 0.25

const uint32_t depth_colors[DEPTH_SHADES] = {0xE8CB98, 0xDEBA82, 0xD2A76C, 0xC39458,
                                             0xB38046, 0xA06D37, 0x8B5A2A, 0x74481F};

static struct transform machine_to_scene(const struct machine *machine)
{
    const struct transform y_down = {{1, 0}, {0, -1}, {0, machine->travel_mm.y}};
    return transform_then(machine_from_bottom_left(machine), y_down);
}

/* A white pen is meant for darker paper. */
static uint32_t paper_color(const struct figures *figures)
{
    for (size_t index = 0; index < figures->layers.count; index++) {
        if ((figures->layers.items[index].settings.color & 0xE0E0E0U) == 0xE0E0E0U) {
            return TINTED_PAPER_COLOR;
        }
    }
    return PAPER_COLOR;
}

/* A file does not say that it cuts, but a pen keeps to one height. */
static double shaded_depth_mm(const struct dry_run *run)
{
    const double lowest_mm = run->figures.lowest_z_mm;
    for (size_t index = 0; index < run->traces.count && lowest_mm < 0; index++) {
        const struct trace *trace = &run->traces.items[index];
        if (trace->pen_down &&
            (run->plan != NULL
                 ? cut_is_milling(&run->figures.layers.items[trace->layer].settings.cut)
                 : trace->vertex_count > 1 && trace->z_mm > lowest_mm + LEAST_RELIEF_MM)) {
            return -lowest_mm;
        }
    }
    return 0;
}

size_t scene_shade(const struct scene *scene, const struct trace *trace)
{
    const struct dry_run *run = scene->run;
    if (trace->pen_down && trace->power > 0) {
        return DEPTH_SHADES +
               (size_t)clamp(round((double)trace->power * BURN_SHADES), 1, BURN_SHADES);
    }
    if (scene->depth_mm == 0 || !trace->pen_down ||
        (run->plan != NULL &&
         !cut_is_milling(&run->figures.layers.items[trace->layer].settings.cut))) {
        return 0;
    }
    return 1 + (size_t)lround(clamp(-trace->z_mm / scene->depth_mm, 0, 1) * (DEPTH_SHADES - 1));
}

uint32_t scene_shade_color(size_t shade)
{
    return shade <= DEPTH_SHADES
               ? depth_colors[shade - 1]
               : 0x010101U * (uint32_t)(UINT8_MAX * (SHADE_COUNT - shade) / BURN_SHADES);
}

bool scene_next_tab(const struct scene *scene, struct tab_cursor *cursor, struct point *at)
{
    const struct plan *plan = scene->run->plan;
    for (; plan != NULL && cursor->layer < plan->drawing.layers.count; cursor->layer++) {
        const struct layer *layer = &plan->drawing.layers.items[cursor->layer];
        while (cursor->stroke < layer->cuts.count) {
            const size_t stroke = cursor->stroke++;
            if (layer->cuts.items[stroke].is_tab) {
                *at = transform_point(&scene->from_machine,
                                      box_center(path_bounds(paths_get(&layer->paths, stroke))));
                return true;
            }
        }
        cursor->stroke = 0;
    }
    return false;
}

/* A file that fits a router may go below its zero. The bed is then shown to start where it does. */
static struct box bed_of(const struct dry_run *run)
{
    struct point corner_mm = machine_bed(run->machine).min;
    if (run->plan == NULL && machine_is_router(run->machine) &&
        run->findings.counts[FINDING_OUTSIDE] == 0) {
        corner_mm = box_include(run->figures.reach_mm, corner_mm).min;
    }
    /* The map turns the bed over, but leaves its size. */
    const struct transform map = machine_to_scene(run->machine);
    corner_mm = transform_vector(&map, corner_mm);
    return (struct box){corner_mm, point_add(corner_mm, run->machine->travel_mm)};
}

/* The whole bed, unless the plot would be lost on it. */
static struct box choose_view(const struct scene *scene)
{
    const struct dry_run *run = scene->run;
    struct box focus = box_include(transform_box(&scene->from_machine, run->figures.reach_mm),
                                   scene->from_machine.origin);
    const bool is_sheet = run->plan != NULL && run->plan->placement.is_sheet;
    if (is_sheet || !box_contains(scene->page, scene->bed)) {
        focus = box_union(focus, scene->page);
    }
    const struct point size = box_size(focus);
    const struct point bed = box_size(scene->bed);
    if (size.x >= 0.6 * bed.x || size.y >= 0.6 * bed.y || box_is_empty(run->figures.bounds_mm)) {
        focus = box_union(focus, scene->bed);
    }
    /* The caption needs width. */
    const double side = greater(greater(box_size(focus).x, box_size(focus).y), 1);
    const double lack = greater(0.75 * side - box_size(focus).x, 0);
    focus.min.x -= lack / 2;
    focus.max.x += lack / 2;
    return box_widen(focus, side * SCENE_MARGIN / 1000);
}

struct scene scene_of(const struct dry_run *run)
{
    struct scene scene = {.run = run,
                          .from_machine = machine_to_scene(run->machine),
                          .bed = bed_of(run),
                          .paper_color = paper_color(&run->figures),
                          .depth_mm = shaded_depth_mm(run)};
    const char *folder_end = strrchr(run->name, '/');
    scene.title = folder_end != NULL ? folder_end + 1 : run->name;
    scene.has_stock = run->plan != NULL && scene.depth_mm > 0;
    scene.paper_color = scene.has_stock ? STOCK_COLOR : scene.paper_color;
    scene.page = scene.bed;
    if (run->plan != NULL) {
        const struct placement *placement = &run->plan->placement;
        const struct transform map = transform_then(placement->page_to_machine, scene.from_machine);
        scene.page = transform_box(&map, (struct box){{0, 0}, placement->page_size_mm});
    }
    scene.view = choose_view(&scene);
    scene.unit_mm = greater(box_size(scene.view).x, box_size(scene.view).y) / 1000;
    return scene;
}
