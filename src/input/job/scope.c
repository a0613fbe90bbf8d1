#include "input/job/scope.h"

#include "model/mesh.h"

bool session_has_room(const struct job_session *session, size_t size, double times,
                      struct diagnostics *diagnostics)
{
    return (double)session->copies + (double)size * times <= JOB_COPY_LIMIT ||
           FAIL(diagnostics, "repeats and imports copy more than the limit of %d points",
                JOB_COPY_LIMIT);
}

bool session_count_copies(struct job_session *session, size_t size, double times,
                          struct diagnostics *diagnostics)
{
    if (!session_has_room(session, size, times, diagnostics)) {
        return false;
    }
    session->copies += (size_t)((double)size * times);
    return true;
}

void shape_fill_in(struct shape *shape, const struct shape_scope *scope)
{
    shape->is_filled = true;
    shape->fill = scope->fill;
    if (scope->fill != 0) {
        const struct fill_settings *fill = &scope->drawing->fills.items[scope->fill - 1];
        shape->is_area_only = shape->is_area_only || !fill->outline;
    }
}

bool session_count_mesh(struct job_session *session, size_t triangles, size_t bytes,
                        struct diagnostics *diagnostics)
{
    session->triangle_count += triangles;
    session->mesh_bytes += bytes;
    return mesh_check(&(struct mesh){0}, (double)session->triangle_count, diagnostics) &&
           (session->mesh_bytes <= SOURCE_LIMIT_BYTES ||
            FAIL(diagnostics, "the job's solids are over the limit of 1 GiB of files, or of 32 "
                              "equations at their usual \"segments\""));
}
