#include "input/dxf/labels.h"

#include <stdio.h>
#include <string.h>

enum {
    CODE_FONT_FILE = 3,
    CODE_STYLE = 7,
    CODE_FONT_FAMILY = 1000,
};

#define DEFAULT_TEXT_HEIGHT 2.5

/* The stroke fonts of CAD programs (SHX, LFF) get the default stroke font without a word. */
static void choose_font(struct label *label)
{
    const char *file = record_text(label->style, CODE_FONT_FILE, "");
    const char *family = record_text(label->style, CODE_FONT_FAMILY, NULL);
    if (family == NULL && !path_has_extension(file, ".ttf") && !path_has_extension(file, ".otf")) {
        return;
    }
    (void)snprintf(label->family, sizeof label->family, "%.*s",
                   family != NULL ? FAMILY_CAPACITY - 1 : (int)strcspn(file, "."),
                   family != NULL ? family : file);
    if (font_is_installed(*label->entity->fonts, label->family)) {
        label->request.font = label->family;
    } else {
        remarks_add(label->entity->remarks, label->entity->record,
                    "the font \"%s\" is not installed, so a single-stroke font is used",
                    label->family);
    }
}

bool label_start(struct label *label, struct entity *entity, struct diagnostics *diagnostics)
{
    *label = (struct label){.entity = entity,
                            .request = {.font_source = FONT_INSTALLED,
                                        .size = 1,
                                        .place = remarks_place(entity->remarks, entity->record)}};
    if (*entity->fonts == NULL && (*entity->fonts = font_cache_create()) == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    label->style = dxf_document_record(entity->document, &entity->document->style_names,
                                       record_text(entity->record, CODE_STYLE, "Standard"));
    if (label->style != NULL) {
        choose_font(label);
    }
    return true;
}

bool label_set(struct label *label, const char *text, struct diagnostics *diagnostics)
{
    label->request.string = text;
    const bool is_set = text_draw(*label->entity->fonts, &label->request, label->entity->paths,
                                  &label->metrics, diagnostics);
    label->entity->shape.is_filled = label->metrics.is_outline;
    return is_set;
}

char *label_resolve(struct entity *entity, const char *text, enum markup markup,
                    struct text_format *format)
{
    format->height = positive_or(record_number(entity->record, CODE_SIZE, 0), DEFAULT_TEXT_HEIGHT);
    char *plain = markup_resolve(text, markup, format);
    if (format->is_simplified) {
        remarks_add(
            entity->remarks, entity->record,
            "text is drawn in one size, style and spacing, without underlining or tab stops");
    }
    return plain;
}
