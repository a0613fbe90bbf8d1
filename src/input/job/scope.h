/* What reading the shapes of a job shares. */
#ifndef INPUT_JOB_SCOPE_H
#define INPUT_JOB_SCOPE_H

#include "input/import.h"
#include "input/job/shape_kind.h"

enum {
    JOB_COPY_LIMIT = 10000000, /* points and shapes added by `repeat` and by imports */
    JOB_TEXT_LIMIT = 1000000,  /* bytes */
    JOB_IMPORT_DEPTH_LIMIT = 16,
    JOB_IMPORT_FILE_LIMIT = 10000,
    JOB_IMPORT_READING_LIMIT = 16, /* of one file, with different options */
    JOB_LAYER_LIMIT = 10000,
    JOB_PIXEL_LIMIT = 250000000,
};

struct imported_file;
struct job;

/* What a job shares with the jobs that it imports. */
struct job_session {
    /* Reads an imported job as the outermost one is read. */
    bool (*read_job)(struct job_session *session, struct source *source, bool wants_areas,
                     struct job *job, struct diagnostics *diagnostics);
    struct import_options overrides;
    struct font_cache *fonts; /* NULL until there is text */
    ARRAY(struct imported_file *) files;
    unsigned scale_options; /* that those files take */
    size_t import_depth;
    size_t copies;
    size_t text_bytes;
    size_t pixel_count;
    size_t triangle_count;
    size_t mesh_bytes;   /* of files, and what equations take as long as */
    size_t tracing_work; /* on implicit curves and NURBS above degree 3 */
};

enum fill_wish {
    FILL_UNSAID,
    FILL_REFUSED,
    FILL_WANTED,
};

/* What a shape takes from the job, the layer and the groups around it. Shapes go to the drawing's
 * last layer. */
struct shape_scope {
    struct job_session *session;
    struct drawing *drawing;
    bool y_down;
    bool wants_areas;
    bool is_whole_job; /* there is no other shape, and no layer was named */
    bool is_moved;     /* by a transform or a repeat */
    double magnification;
    double copies; /* that the repeats around it will make of a shape; 0 outside any shape */
    enum fill_wish fill_wish;
    uint32_t fill; /* as in struct shape */
};

/* Gives a shape an inside, and the scope's fill. */
void shape_fill_in(struct shape *shape, const struct shape_scope *scope);

/* Whether `times` copies of something would stay within JOB_COPY_LIMIT. */
bool session_has_room(const struct job_session *session, size_t size, double times,
                      struct diagnostics *diagnostics);

/* Counts `times` copies of something against JOB_COPY_LIMIT, before they are made. */
bool session_count_copies(struct job_session *session, size_t size, double times,
                          struct diagnostics *diagnostics);

/* Counts triangles and bytes of meshes against the limits of a whole job. */
bool session_count_mesh(struct job_session *session, size_t triangles, size_t bytes,
                        struct diagnostics *diagnostics);

#endif
