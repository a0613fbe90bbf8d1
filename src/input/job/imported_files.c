#include "input/job/imported_files.h"

#include <string.h>
#include <sys/stat.h>

#include "input/picture/picture_file.h"
#include "input/text/text.h"

/* An imported layer's settings may be dropped, so its shapes take their fill along. */
static bool move_fills_to_shapes(struct drawing *drawing)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        if (layer->settings.fill.pattern == PATTERN_NONE) {
            continue;
        }
        if (!ARRAY_PUSH(&drawing->fills, layer->settings.fill)) {
            return false;
        }
        for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
            struct shape *shape = &drawing->shapes.items[layer->paths.strokes.items[stroke].shape];
            if (shape->is_filled && shape->fill == 0) {
                shape->fill = (uint32_t)drawing->fills.count;
            }
        }
    }
    return true;
}

static void adopt_page(struct drawing *drawing, const struct page_settings *page)
{
    if (page->has_size) {
        drawing->has_page = true;
        drawing->page_size_mm = page->size_mm;
    }
    const struct point size = drawing->page_size_mm;
    if (page->orientation != ORIENTATION_AS_GIVEN &&
        (page->orientation == ORIENTATION_LANDSCAPE) != (size.x > size.y)) {
        drawing->page_size_mm = (struct point){size.y, size.x};
    }
    if (page->y_down && drawing->has_page) {
        const struct transform lift =
            transform_translation((struct point){0, drawing->page_size_mm.y});
        drawing_transform(drawing, &lift);
    }
}

static bool read_job_as_drawing(struct job_session *session, struct source *source,
                                struct imported_file *file, struct diagnostics *diagnostics)
{
    struct job job = JOB_DEFAULTS;
    session->import_depth++;
    const bool is_read =
        session->read_job(session, source, file->options.wants_areas, &job, diagnostics) &&
        (move_fills_to_shapes(&job.drawing) || FAIL_MEMORY(diagnostics));
    session->import_depth--;
    if (is_read &&
        (page_moves_drawing(&job.page) || job.repeat.columns > 0 || job.height_map.row_count > 0)) {
        warn_at(diagnostics, (struct place){source->name, 0, 0},
                "only the shapes of this job are imported, without its fit, clip, repeat or "
                "height map, and not turned, scaled or aligned");
    }
    if (is_read) {
        adopt_page(&job.drawing, &job.page);
        file->drawing = job.drawing;
        job.drawing = (struct drawing){0};
    }
    job_free(&job);
    return is_read;
}

static bool count_pixels(struct job_session *session, const struct drawing *drawing,
                         struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < drawing->pictures.count; index++) {
        const struct pixels *pixels = drawing->pictures.items[index].pixels;
        session->pixel_count += (size_t)pixels->width * pixels->height;
    }
    return session->pixel_count <= JOB_PIXEL_LIMIT ||
           FAIL(diagnostics, "the job's pictures are over the limit of %d million pixels in all",
                JOB_PIXEL_LIMIT / 1000000);
}

static bool read_file(struct job_session *session, const char *path, struct imported_file *file,
                      struct diagnostics *diagnostics)
{
    struct source source;
    if (!source_read(&source, strcmp(path, "-") == 0 ? "./-" : path, diagnostics)) {
        return false;
    }
    const struct program_reader *programs = file->options.programs;
    const bool is_program = programs != NULL && programs->recognizes(&source);
    const drawing_reader read = file->options.is_picture ? picture_read
                                : is_program             ? programs->read
                                                         : import_read;
    file->is_original = file->options.is_picture || is_program || import_recognizes(&source);
    file->scale_option = import_scale_option(&source);
    session->scale_options |= file->scale_option;
    file->is_complete = file->is_original
                            ? read(&source, &file->options, &file->drawing, diagnostics)
                            : read_job_as_drawing(session, &source, file, diagnostics);
    source_free(&source);
    return file->is_complete &&
           (!file->is_original || count_pixels(session, &file->drawing, diagnostics));
}

static bool have_same_options(const struct import_options *first,
                              const struct import_options *second)
{
    const bool has_same_rule = first->pen_down == NULL || second->pen_down == NULL
                                   ? first->pen_down == second->pen_down
                                   : strcmp(first->pen_down, second->pen_down) == 0;
    return has_same_rule && first->style == second->style &&
           first->is_picture == second->is_picture && first->pens == second->pens &&
           first->dpi == second->dpi && first->unit_mm == second->unit_mm &&
           first->sheet == second->sheet && first->skips_white == second->skips_white &&
           first->wants_fills == second->wants_fills &&
           first->skips_background == second->skips_background &&
           first->wants_areas == second->wants_areas;
}

struct imported_file *session_import(struct job_session *session, const char *path,
                                     const struct import_options *options,
                                     struct diagnostics *diagnostics)
{
    struct stat status;
    if (!path_check_regular(path, &status, diagnostics)) {
        return NULL;
    }
    size_t readings = 0;
    for (size_t index = 0; index < session->files.count; index++) {
        struct imported_file *file = session->files.items[index];
        if (file->inode != status.st_ino || file->device != status.st_dev) {
            continue;
        }
        if (!file->is_complete) {
            (void)FAIL(diagnostics, "import cycle: %.500s ends up importing itself", path);
            return NULL;
        }
        if (have_same_options(&file->options, options)) {
            return file;
        }
        readings++;
    }
    if (readings == JOB_IMPORT_READING_LIMIT) {
        (void)FAIL(diagnostics, "%.500s is imported with more than the limit of %d sets of options",
                   path, JOB_IMPORT_READING_LIMIT);
        return NULL;
    }
    if (session->import_depth == JOB_IMPORT_DEPTH_LIMIT ||
        session->files.count == JOB_IMPORT_FILE_LIMIT) {
        (void)FAIL(diagnostics, "imports are over the limit of %d levels or %d files",
                   JOB_IMPORT_DEPTH_LIMIT, JOB_IMPORT_FILE_LIMIT);
        return NULL;
    }
    struct imported_file *file = malloc(sizeof *file);
    if (file == NULL || !ARRAY_PUSH(&session->files, file)) {
        free(file);
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    *file = (struct imported_file){status.st_dev, status.st_ino, .options = *options};
    if (options->pen_down != NULL) {
        file->options.pen_down = file->pen_down = strdup(options->pen_down);
        if (file->pen_down == NULL) {
            (void)FAIL_MEMORY(diagnostics);
            return NULL;
        }
    }
    return read_file(session, path, file, diagnostics) ? file : NULL;
}

void session_free(struct job_session *session)
{
    for (size_t index = 0; index < session->files.count; index++) {
        drawing_free(&session->files.items[index]->drawing);
        free(session->files.items[index]->pen_down);
        free(session->files.items[index]);
    }
    ARRAY_FREE(&session->files);
    if (session->fonts != NULL) {
        font_cache_free(session->fonts);
    }
}
