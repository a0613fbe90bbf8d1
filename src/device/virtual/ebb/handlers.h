/* The commands of a virtual EBB, and what each one does. */
#ifndef DEVICE_VIRTUAL_EBB_HANDLERS_H
#define DEVICE_VIRTUAL_EBB_HANDLERS_H

#include "device/virtual/ebb/model.h"

#define EBB_BAD_VALUE "6 Err: Invalid parameter value"
#define EBB_UNKNOWN_COMMAND "8 Err: Unknown command"

enum {
    EBB_MOST_PARAMETERS = 7,
    EBB_DATA_CAPACITY = 96,
};

struct ebb_call {
    struct ebb_model *model;
    int64_t values[EBB_MOST_PARAMETERS]; /* a port is given as its letter */
    size_t count;
    struct ebb_order order;
    char data[EBB_DATA_CAPACITY];
    bool has_only_ok; /* whatever the command's usual reply is */
};

struct ebb_command {
    const char *name;
    size_t least_parameters;
    size_t most_parameters;
    bool is_queued;
    unsigned parsing_us[2];                       /* on firmware 2 and 3, while the motors run */
    const char *legacy_format;                    /* of the reply, with # for its data */
    const char *(*handle)(struct ebb_call *call); /* returns an error, or NULL */
};

/* The command with which a line starts, or NULL. */
const struct ebb_command *ebb_command_find(const char *line);

#endif
