/* Named tools with their feeds: a job's own, and those in files that jobs share. */
#ifndef INPUT_JOB_TOOLS_H
#define INPUT_JOB_TOOLS_H

#include "input/job/settings.h"

enum {
    TOOLS_FILE_VERSION = 1
};

extern const struct key tool_keys[];
extern const struct key tools_file_keys[];

struct tool {
    const char *name;
    const struct tree_node *keys;
    uint32_t number; /* 0 for none */
};

struct tools_file {
    char *path;
    struct tree tree;
};

/* All zero is empty. It refers to the job's tree. */
struct tools {
    ARRAY(struct tool) list; /* a later one takes the place of an earlier one of its name */
    ARRAY(struct tools_file) files;
};

/* Reads the value of a job's `tools`, which may be NULL. Free the tools also on failure. */
bool tools_read(struct tools *tools, const struct tree_node *node, struct diagnostics *diagnostics);
void tools_free(struct tools *tools);

/* Reads the keys of a layer. If its cut names a tool, that tool's keys fill in for those that the
 * cut lacks, and its number is the layer's pen. */
bool tools_read_layer(const struct tools *tools, const struct tree_node *layer,
                      struct layer_fields *fields, struct diagnostics *diagnostics);

#endif
