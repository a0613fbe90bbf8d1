#include "pipeline/request.h"

static void apply_to_page(const struct page_request *request, struct page_settings *page)
{
    page->has_size |= request->has_size;
    page->size_mm = request->has_size ? request->size_mm : page->size_mm;
    page->orientation = request->has_orientation ? request->orientation : page->orientation;
    page->margin_mm = request->has_margin ? request->margin_mm : page->margin_mm;
    page->has_offset |= request->has_offset;
    page->offset_mm = request->has_offset ? request->offset_mm : page->offset_mm;
    page->fit |= request->fit;
    page->clip |= request->clip;
}

/* A layer that has a fill of its own keeps its spacing and angle under another pattern. */
static void apply_to_layer(const struct request *request, struct layer_settings *settings)
{
    settings->hide |= request->hide;
    if (request->has_fill) {
        if (settings->fill.pattern == PATTERN_NONE || request->fill == PATTERN_NONE) {
            settings->fill = FILL_DEFAULTS;
        }
        settings->fill.pattern = request->fill;
    }
}

void request_apply(const struct request *request, struct plan *plan,
                   struct diagnostics *diagnostics)
{
    apply_to_page(&request->page, &plan->page);
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        apply_to_layer(request, &plan->drawing.layers.items[index].settings);
    }
    plan->optimize = request->has_optimize ? request->optimize : plan->optimize;
    plan->join_mm = request->has_join ? request->join_mm : plan->join_mm;
    plan->tolerance_mm = request->tolerance_mm > 0 ? request->tolerance_mm : plan->tolerance_mm;
    plan->measure_savings = request->measure_savings;
    if (request->import.style != NULL && plan->drawing.pictures.count == 0) {
        warn_at(diagnostics, (struct place){plan->name, 0, 0},
                "--style is ignored: there is no picture");
    }
    if (request->page.has_margin && !plan->page.fit && !plan->page.clip) {
        warn_at(diagnostics, (struct place){plan->name, 0, 0},
                "--margin does nothing without --fit or --clip; --offset moves the drawing");
    }
}

void request_free(struct request *request)
{
    ARRAY_FREE(&request->layers.names);
}
