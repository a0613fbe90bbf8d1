#include "program/hpgl/workspace.h"

#include "input/text/font.h"

void hpgl_workspace_free(struct hpgl_workspace *workspace)
{
    ARRAY_FREE(&workspace->polygon);
    ARRAY_FREE(&workspace->label);
    ARRAY_FREE(&workspace->buffered_label);
    if (workspace->font != NULL) {
        workspace->font->kind->free(workspace->font);
    }
    paths_free(&workspace->glyph);
    *workspace = (struct hpgl_workspace){0};
}
