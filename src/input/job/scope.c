#include "input/job/scope.h"

bool session_count_copies(struct job_session *session, size_t size, double times,
                          struct diagnostics *diagnostics)
{
    const double copies = (double)session->copies + (double)size * times;
    if (copies > JOB_COPY_LIMIT) {
        return FAIL(diagnostics, "repeats and imports copy more than the limit of %d points",
                    JOB_COPY_LIMIT);
    }
    session->copies = (size_t)copies;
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
