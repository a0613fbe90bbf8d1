#include "output/svg.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "base/escape.h"
#include "model/layer_name.h"
#include "model/origin.h"
#include "output/svg_path.h"

#define PAGE_GAP_MM 10.0

struct document {
    const struct plan *plan;
    struct writer *writer;
    struct point size_mm;
    bool numbers_layers; /* their order alone would give them other pens */
};

/* An SVG has no offset, so its page reaches back to the machine's origin instead. */
static struct point page_size_mm(const struct plan *plan)
{
    const struct placement *placement = &plan->placement;
    const bool is_stated = plan->page.has_size || plan->drawing.has_page;
    if (placement->is_sheet || !is_stated) {
        return placement->page_size_mm;
    }
    const struct point far = point_add(placement->page_size_mm, placement->offset_mm);
    return far.x > 0 && far.y > 0 ? far : placement->page_size_mm;
}

static struct transform machine_to_svg(const struct document *document, size_t page)
{
    const struct plan *plan = document->plan;
    const struct point size_mm = document->size_mm;
    const struct point sheet_mm =
        plan->placement.is_sheet ? plan->placement.offset_mm : (struct point){0, 0};
    const struct transform y_down = {
        {1, 0}, {0, -1}, {(double)page * (size_mm.x + PAGE_GAP_MM), size_mm.y}};
    return transform_then(transform_then(transform_translation(point_scale(sheet_mm, -1)),
                                         corner_from_bottom_left(plan->machine.origin, size_mm)),
                          y_down);
}

static bool starts_page(const struct drawing *drawing, size_t index)
{
    const struct layer *layer = &drawing->layers.items[index];
    return index > 0 && layer->settings.sheet != layer[-1].settings.sheet;
}

static bool states_pen(const struct layer *layer)
{
    return is_digit(layer->name[0]) && layer_name_number(layer->name) == layer->settings.pen;
}

/* A layer gets the pen that its name starts with, or else the next one. */
static bool needs_numbers(const struct drawing *drawing)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        const char first = layer->name[0];
        if (layer->settings.pen != index + 1 || layer->settings.sheet != 0 ||
            (!states_pen(layer) && (is_digit(first) || first == '%' || first == ' '))) {
            return true;
        }
    }
    return false;
}

static void write_length(struct writer *writer, const char *before, double length_mm)
{
    writer_text(writer, before);
    writer_number(writer, length_mm, SVG_DECIMALS);
}

static void write_page(const struct document *document, size_t page)
{
    const struct point size_mm = document->size_mm;
    write_length(document->writer, "<inkscape:page x=\"", (double)page * (size_mm.x + PAGE_GAP_MM));
    write_length(document->writer, "\" y=\"0\" width=\"", size_mm.x);
    write_length(document->writer, "\" height=\"", size_mm.y);
    writer_text(document->writer, "\"/>\n");
}

static void write_head(const struct document *document)
{
    struct writer *writer = document->writer;
    const struct drawing *drawing = &document->plan->drawing;
    writer_text(writer, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                        "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                        "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" "
                        "xmlns:sodipodi=\"http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd\"");
    write_length(writer, " width=\"", document->size_mm.x);
    write_length(writer, "mm\" height=\"", document->size_mm.y);
    write_length(writer, "mm\" viewBox=\"0 0 ", document->size_mm.x);
    write_length(writer, " ", document->size_mm.y);
    writer_text(writer, "\">\n<sodipodi:namedview inkscape:document-units=\"mm\">\n");
    for (size_t index = 0, page = 0; index < drawing->layers.count; index++) {
        if (index == 0 ? drawing->layers.items->settings.sheet != 0 : starts_page(drawing, index)) {
            write_page(document, page++);
        }
    }
    writer_text(writer, "</sodipodi:namedview>\n");
}

static void write_layer(const struct document *document, size_t index, size_t page)
{
    struct writer *writer = document->writer;
    const struct layer *layer = &document->plan->drawing.layers.items[index];
    writer_format(writer, "<g id=\"layer%zu\" inkscape:groupmode=\"layer\" inkscape:label=\"",
                  index + 1);
    if (document->numbers_layers && !states_pen(layer)) {
        writer_format(writer, "%" PRIu32 " ", layer->settings.pen);
    }
    write_markup_text(writer, layer->name);
    writer_format(writer, "\" fill=\"none\" stroke=\"#%06" PRIx32, layer->settings.color);
    write_length(writer, "\" stroke-width=\"", layer->settings.width_mm);
    writer_text(writer, "\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    const struct transform map = machine_to_svg(document, page);
    for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
        writer_text(writer, "<path d=\"");
        svg_write_path_data(writer, paths_get(&layer->paths, stroke), &map);
        writer_text(writer, "\"/>\n");
    }
    writer_text(writer, "</g>\n");
}

static const char *find_loss(const struct layer_settings *settings)
{
    return settings->cut.operation != CUT_NONE ? "the tool, depth, power and feed"
           : settings->speed_mm_s > 0          ? "the speed"
           : settings->has_pen_down            ? "the \"pen_down\""
           : settings->pauses                  ? "the pause"
                                               : NULL;
}

static void warn_of_losses(const struct plan *plan, struct diagnostics *diagnostics)
{
    const struct place place = {plan->name, 0, 0};
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        const struct layer *layer = &plan->drawing.layers.items[index];
        const char *loss = find_loss(&layer->settings);
        if (loss != NULL && layer->settings.sheet == plan->drawing.layers.items->settings.sheet) {
            warn_at(diagnostics, place, "an SVG holds the lines of layer \"%.60s\", but not %s",
                    layer->name, loss);
        }
    }
    if (plan->refill_after_mm > 0 || plan->height_map.row_count > 0) {
        warn_at(diagnostics, place, "an SVG holds no refills and no height map");
    }
}

bool svg_write_plan(const struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    const struct drawing *drawing = &plan->drawing;
    const struct document document = {plan, writer, page_size_mm(plan), needs_numbers(drawing)};
    warn_of_losses(plan, diagnostics);
    write_head(&document);
    for (size_t index = 0, page = 0; index < drawing->layers.count; index++) {
        page += starts_page(drawing, index);
        write_layer(&document, index, page);
    }
    writer_text(writer, "</svg>\n");
    return writer_check(writer, diagnostics);
}
