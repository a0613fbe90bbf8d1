/* How a virtual EBB reads a command line, carries it out and answers. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "device/virtual/ebb/handlers.h"

static const char extra_parameter[] = "7 Err: Extra parameter";

static const char *read_parameters(const struct ebb_command *command, const char *text,
                                   struct ebb_call *call)
{
    while (*text != '\0') {
        if (*text != ',') {
            return "5 Err: Need comma next";
        }
        if (call->count == command->most_parameters) {
            return extra_parameter;
        }
        if (command->name[0] == 'P' && call->count == 0 && text[1] != '\0') {
            call->values[call->count++] = toupper((unsigned char)text[1]);
            text += 2;
            continue;
        }
        char *end = NULL;
        const int64_t value = strtoll(text + 1, &end, 10);
        if (end == text + 1 || text[1] == ' ' || value < -INT32_MAX || value > INT32_MAX) {
            return EBB_BAD_VALUE;
        }
        call->values[call->count++] = value;
        text = end;
    }
    return call->count < command->least_parameters ? "4 Err: Missing parameter(s)" : NULL;
}

/* Errors 0, 5 and 8 are printed where they are found. */
static void reject(struct ebb_model *model, const char *name, const char *error)
{
    model->device.rejected_count += name[0] != '\0';
    if (model->has_future_syntax) {
        ebb_model_say(model, "%.2s,!%s\n", name, error);
    } else if (model->variant->is_firmware_2 && strchr("058", error[0]) == NULL) {
        model->parser.late_error = error;
    } else {
        ebb_model_say(model, "!%s\r\n", error);
    }
}

static void answer(const struct ebb_command *command, const struct ebb_call *call)
{
    const char *format = call->has_only_ok ? "OK\r\n" : command->legacy_format;
    const size_t before = strcspn(format, "#");
    if (call->model->has_future_syntax) {
        ebb_model_say(call->model, "%s%s%s\n", command->name, call->data[0] != '\0' ? "," : "",
                      call->data);
    } else {
        ebb_model_say(call->model, "%.*s%s%s", (int)before, format, call->data,
                      format + before + (format[before] == '#'));
    }
}

double ebb_model_parsing_s(const struct ebb_model *model, const char *line)
{
    const struct ebb_command *command = ebb_command_find(line);
    return command != NULL ? command->parsing_us[!model->variant->is_firmware_2] / 1e6 : 0;
}

/* Firmware 2 also objects to any parameters, and to what it finds past the end of an empty line. */
static void reject_unknown(struct ebb_model *model, const char *line)
{
    reject(model, line, EBB_UNKNOWN_COMMAND);
    if (model->variant->is_firmware_2 && (line[0] == '\0' || strchr(line, ',') != NULL)) {
        model->parser.late_error = extra_parameter;
    }
}

bool ebb_model_command(struct ebb_model *model, const char *line)
{
    const struct ebb_command *command = ebb_command_find(line);
    if (command == NULL) {
        reject_unknown(model, line);
        return true;
    }
    /* An error that is still to be reported looks to each later command like its own. */
    if (model->parser.late_error != NULL && command->most_parameters > 0) {
        return true;
    }
    const bool is_enabling = strcmp(command->name, "EM") == 0;
    const bool is_immediate = is_enabling && !model->variant->is_from_2_8;
    const bool takes_slot = command->is_queued && !is_immediate;
    if (takes_slot && model->fifo_count >= model->fifo_depth) {
        return false;
    }
    struct ebb_call call = {.model = model};
    const char *error = read_parameters(command, line + strlen(command->name), &call);
    /* A parameter too many is only noticed after the command has been carried out. */
    const bool has_extra = error == extra_parameter;
    error = error != NULL && !has_extra ? error : command->handle(&call);
    if (takes_slot && model->device.rejects_next_command) {
        model->device.rejects_next_command = false;
        error = EBB_BAD_VALUE;
    }
    model->device.command_count += takes_slot;
    if (error != NULL && strcmp(error, EBB_UNKNOWN_COMMAND) == 0) {
        reject_unknown(model, line);
        return true;
    }
    if (error != NULL) {
        reject(model, command->name, error);
        return true;
    }
    if (is_immediate) {
        ebb_model_execute(model, &call.order);
    } else if (takes_slot && !(model->limit_was_hit && call.order.kind == ORDER_MOVE)) {
        model->fifo[model->fifo_count++] = call.order;
    }
    answer(command, &call);
    if (has_extra) {
        reject(model, command->name, extra_parameter);
    }
    return true;
}
