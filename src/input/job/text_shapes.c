/* Text in a job. */
#include <string.h>

#include "input/job/scope.h"
#include "input/text/text.h"

struct label {
    struct text_request request;
    struct point at;
};

#define REQUEST(member) offsetof(struct label, request.member)
#define DEFAULT_TEXT_SIZE_MM 5

static const char *const alignments[] = {"left", "center", "right", NULL};

static const struct key text_keys[] = {
    {"string", read_text, REQUEST(string), .required = true},
    {"at", read_point, offsetof(struct label, at), .quantity = QUANTITY_LENGTH},
    {"size", read_number, REQUEST(size), QUANTITY_LENGTH, .range = {0, 100000, true}},
    {"font", read_text, .offset = REQUEST(font)},
    {"bold", read_flag, .offset = REQUEST(bold)},
    {"italic", read_flag, .offset = REQUEST(italic)},
    {"align", read_choice, REQUEST(align), .choices = alignments},
    {"line_spacing", read_number, REQUEST(line_spacing), .range = {0, 100, true}},
    {"letter_spacing", read_number, REQUEST(letter_spacing), .quantity = QUANTITY_LENGTH},
    {0},
};

static bool draw_text(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct job_session *session = input->scope->session;
    struct label label = {.request = {.size = DEFAULT_TEXT_SIZE_MM, .place = input->value->place}};
    if (!shape_read_keys_or_first(input, &label, diagnostics)) {
        return false;
    }
    session->text_bytes += strlen(label.request.string);
    if (session->text_bytes > JOB_TEXT_LIMIT) {
        return FAIL(diagnostics, "the job's text is over the limit of %d bytes", JOB_TEXT_LIMIT);
    }
    if (session->fonts == NULL && (session->fonts = font_cache_create()) == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    char *font_path = NULL;
    if (label.request.font != NULL && font_is_path(label.request.font)) {
        font_path = path_beside(input->value->place.file, label.request.font);
        if (font_path == NULL) {
            return FAIL_MEMORY(diagnostics);
        }
        label.request.font = font_path;
    }
    const size_t first_stroke = input->paths->strokes.count;
    struct text_metrics metrics = {0};
    const bool is_drawn =
        text_draw(session->fonts, &label.request, input->paths, &metrics, diagnostics);
    free(font_path);
    const struct transform upright = {{1, 0}, {0, input->scope->y_down ? -1 : 1}, label.at};
    paths_transform(input->paths, first_stroke, &upright);
    input->has_no_inside = !metrics.is_outline;
    return is_drawn;
}

const struct shape_kind text_shapes[] = {
    {"text", text_keys, .draw = draw_text},
    {0},
};
