#include "device/detect.h"

#include "base/text.h"
#include "firmware/frame.h"

#define BOOTLOADER_S 2.5
#define ANSWER_S 0.4
#define GREETING_S 1.5

/* 1200 baud is left out, since it sends some boards into their bootloader. */
const uint32_t detect_bauds[] = {115200, 250000, 9600, 57600, 230400, 38400, 19200, 4800, 2400, 0};

struct question {
    const char *text;
    bool wants_number; /* which only an HP-GL plotter gives */
};

/* Each controller takes the others' questions for faulty lines. GRBL comes first, since a line end
 * would make it run half a line that an earlier host has left. */
static const struct question questions[] = {
    {"?", false},
    {"\033.B", true},
    {"\nM115\n", false},
    {"\rV\r", false},
};

struct listener {
    struct link *link;
    struct driver_watcher watcher;
    struct frame_reader frames;
    bool is_found;
    enum controller controller;
};

static bool recognise(const char *line, bool wants_number, enum controller *controller)
{
    static const struct {
        const char *words;
        enum controller controller;
    } signs[] = {
        {"Grbl", CONTROLLER_GRBL},  {"FluidNC", CONTROLLER_GRBL},  {"MPos:", CONTROLLER_GRBL},
        {"WPos:", CONTROLLER_GRBL}, {"Marlin", CONTROLLER_MARLIN}, {"echo:", CONTROLLER_MARLIN},
        {"EBBv", CONTROLLER_EBB},
    };
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        if (strstr(line, signs[index].words) != NULL) {
            *controller = signs[index].controller;
            return true;
        }
    }
    *controller = CONTROLLER_HPGL;
    /* A single digit may well be noise at the wrong baud rate. */
    return wants_number && strlen(line) > 1 && line[strspn(line, "0123456789")] == '\0';
}

static bool listen(struct listener *listener, double duration_s, bool wants_number,
                   struct diagnostics *diagnostics)
{
    struct link *link = listener->link;
    const double until_s = link_now_s(link) + duration_s;
    while (!listener->is_found && link_now_s(link) < until_s) {
        const size_t first_new = link->input_count;
        if (!listener->watcher.watch(listener->watcher.user, diagnostics) ||
            !link_receive(link, DRIVER_TICK_S, diagnostics)) {
            return false;
        }
        /* inkstep's own firmware reports unasked. */
        for (size_t index = first_new; index < link->input_count && !listener->is_found; index++) {
            listener->controller = CONTROLLER_INKSTEP;
            listener->is_found = frame_read(&listener->frames, link->input[index]) > 1 &&
                                 listener->frames.message[0] == MESSAGE_STATUS;
        }
        char line[LINK_LINE_CAPACITY];
        while (!listener->is_found && link_take_line(link, line)) {
            listener->is_found = recognise(line, wants_number, &listener->controller);
        }
    }
    return true;
}

static bool ask(struct listener *listener, struct question question, double duration_s,
                struct diagnostics *diagnostics)
{
    return listener->is_found || (link_send_text(listener->link, question.text, diagnostics) &&
                                  listen(listener, duration_s, question.wants_number, diagnostics));
}

bool detect_controller(struct link *link, enum detection_effort effort,
                       struct driver_watcher watcher, bool *is_found, enum controller *controller,
                       struct diagnostics *diagnostics)
{
    struct listener listener = {.link = link, .watcher = watcher};
    bool is_well =
        effort != DETECT_FIRST || ask(&listener, questions[0], BOOTLOADER_S, diagnostics);
    for (size_t index = 0; is_well && index < COUNT_OF(questions); index++) {
        is_well = ask(&listener, questions[index], ANSWER_S, diagnostics);
    }
    is_well = is_well && (effort != DETECT_LAST || ask(&listener, (struct question){"\x18", false},
                                                       GREETING_S, diagnostics));
    *is_found = listener.is_found;
    *controller = listener.controller;
    return is_well;
}

const char *detect_base_profile(enum controller controller)
{
    static const char *const names[] = {
        [CONTROLLER_GRBL] = "grbl",         [CONTROLLER_MARLIN] = "marlin",
        [CONTROLLER_LINUXCNC] = "linuxcnc", [CONTROLLER_HPGL] = "hp7475a",
        [CONTROLLER_EBB] = "axidraw-v3",    [CONTROLLER_INKSTEP] = "uno-steps",
    };
    return names[controller];
}
