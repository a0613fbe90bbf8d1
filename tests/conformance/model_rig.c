/* Serves a virtual device as a rig; docs/internals/conformance.md has the contract. RIG_MODEL names
 * the type, RIG_PROFILE the machine that it is built into, and RIG_SERVO="UP DOWN" the pulse widths
 * that the trace shows for a servo's pen. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "device/link/system_link.h"
#include "device/virtual/cable.h"
#include "input/machine/machine_file.h"

#define SAMPLE_INTERVAL_S 0.002
/* A model that cannot keep up runs slow, and does not then rush. */
#define LONGEST_SLICE_S 0.02
#define HURRIED_SPEED 20.0
/* A switch that is closed wherever the carriage is. */
#define FAR_MM 1e5

enum {
    TRACE = 3,
    CONTROL = 4,
    BUSY_POLL_MS = 4,
    IDLE_POLL_MS = 15,
    LINE_CAPACITY = 128,
    CHUNK_BYTES = 512
};

struct model_rig {
    struct cable cable;
    struct motor_frame frame;
    struct reach switches_mm;
    double servo_us[2];
    void *lasting; /* the file in the folder, mapped; or NULL */
    FILE *trace;
    long traced[MOTOR_COUNT + 2];
    double hurry_until_s;
    double last_s; /* on the system's clock */
    char control[LINE_CAPACITY];
    size_t control_length;
};

static bool scan_numbers(const char *text, double *numbers, size_t count)
{
    for (size_t index = 0; text != NULL && index < count; index++) {
        char *end = NULL;
        numbers[index] = strtod(text, &end);
        text = end != text ? end : NULL;
    }
    return text != NULL;
}

static struct position position_of(const struct model_rig *rig, double first, double second,
                                   double third)
{
    return (struct position){transform_point(&rig->frame.to_machine, (struct point){first, second}),
                             third / rig->frame.z_steps_per_mm};
}

static void trace(struct model_rig *rig, bool is_forced)
{
    const struct virtual_device *device = rig->cable.device;
    const struct motor_position motors = motor_frame_round(&rig->frame, device->position_mm);
    const double output = device->machine->pen.lift == LIFT_SERVO
                              ? rig->servo_us[device->pen_is_down]
                              : device->spindle_level;
    const long now[] = {motors.steps[0], motors.steps[1], motors.steps[2], lround(output),
                        device->holds_motors};
    if (is_forced || memcmp(now, rig->traced, sizeof now) != 0) {
        memcpy(rig->traced, now, sizeof now);
        (void)fprintf(rig->trace, "%.4f %ld %ld %ld %ld %ld\n", device->now_s, now[0], now[1],
                      now[2], now[3], now[4]);
    }
}

static bool is_command(const char *line, const char *word, double *numbers, size_t count)
{
    return text_starts_with(line, word) && scan_numbers(line + strlen(word), numbers, count);
}

static void obey(struct model_rig *rig, const char *line)
{
    struct virtual_device *device = rig->cable.device;
    double numbers[MOTOR_COUNT];
    if (strcmp(line, "sync") == 0) {
        trace(rig, true);
        (void)fputs("sync\n", rig->trace);
    } else if (is_command(line, "hurry ", numbers, 1)) {
        rig->hurry_until_s = numbers[0];
    } else if (is_command(line, "push ", numbers, 3) && device->type->move_by_hand != NULL) {
        const struct position by_mm = position_of(rig, numbers[0], numbers[1], numbers[2]);
        device->type->move_by_hand(device, position_add(device->position_mm, by_mm));
    } else if (is_command(line, "limit ", numbers, 1)) {
        device->switches_mm.least.xy.x = numbers[0] != 0 ? FAR_MM : rig->switches_mm.least.xy.x;
    } else if (is_command(line, "button ", numbers, 1) && device->type->press_button != NULL) {
        device->type->press_button(device, numbers[0] != 0);
    } else if (is_command(line, "supply ", numbers, 1)) {
        device->has_no_supply = numbers[0] == 0;
    }
}

/* False once the suite has gone. */
static bool take_control(struct model_rig *rig)
{
    char bytes[CHUNK_BYTES];
    const ssize_t count = read(CONTROL, bytes, sizeof bytes);
    for (ssize_t index = 0; index < count; index++) {
        if (bytes[index] == '\n') {
            rig->control[rig->control_length] = '\0';
            rig->control_length = 0;
            obey(rig, rig->control);
        } else if (rig->control_length + 1 < sizeof rig->control) {
            rig->control[rig->control_length++] = bytes[index];
        }
    }
    return count > 0;
}

static void take_input(struct model_rig *rig)
{
    uint8_t bytes[CHUNK_BYTES];
    const ssize_t count = CABLE_QUEUE_CAPACITY - rig->cable.count >= sizeof bytes
                              ? read(STDIN_FILENO, bytes, sizeof bytes)
                              : 0;
    (void)cable_write(&rig->cable, bytes, count > 0 ? (size_t)count : 0);
}

static void keep_lasting_memory(const struct model_rig *rig)
{
    if (rig->lasting != NULL) {
        size_t size = 0;
        const void *memory = rig->cable.device->type->lasting_memory(rig->cable.device, &size);
        if (memcmp(rig->lasting, memory, size) != 0) {
            memcpy(rig->lasting, memory, size);
        }
    }
}

static void run_slice(struct model_rig *rig)
{
    struct virtual_device *device = rig->cable.device;
    const double now_s = system_now_s();
    const double slice_s = lesser(now_s - rig->last_s, LONGEST_SLICE_S);
    const double until_s =
        clamp(rig->hurry_until_s, device->now_s + slice_s, device->now_s + HURRIED_SPEED * slice_s);
    rig->last_s = now_s;
    while (device->now_s < until_s) {
        uint8_t bytes[CHUNK_BYTES];
        /* A restart may break the connection, but a rig has no plug to pull. */
        device->is_unplugged = false;
        const size_t count = cable_read(
            &rig->cable, lesser(until_s, device->now_s + SAMPLE_INTERVAL_S), bytes, sizeof bytes);
        trace(rig, false);
        if (count > 0) {
            keep_lasting_memory(rig);
            /* What the host has no room for is lost, as on a real line. */
            const ssize_t written = write(STDOUT_FILENO, bytes, count);
            (void)written;
        }
    }
}

static bool serve(struct model_rig *rig, struct diagnostics *diagnostics)
{
    const struct virtual_device *device = rig->cable.device;
    trace(rig, true);
    rig->last_s = system_now_s();
    while (fflush(rig->trace) == 0 && !device->is_out_of_memory) {
        const bool is_sending = rig->cable.count > 0;
        struct pollfd requests[] = {{CONTROL, POLLIN, 0},
                                    {is_sending ? -1 : STDIN_FILENO, POLLIN, 0}};
        (void)poll(requests, COUNT_OF(requests),
                   is_sending                           ? 1
                   : device->now_s < rig->hurry_until_s ? BUSY_POLL_MS
                                                        : IDLE_POLL_MS);
        take_input(rig);
        run_slice(rig);
        if (requests[0].revents != 0 && !take_control(rig)) {
            break;
        }
    }
    return !device->is_out_of_memory || FAIL_MEMORY(diagnostics);
}

static bool open_lasting_memory(struct model_rig *rig, const char *folder,
                                struct diagnostics *diagnostics)
{
    struct virtual_device *device = rig->cable.device;
    if (device->type->lasting_memory == NULL) {
        return true;
    }
    size_t size = 0;
    void *memory = device->type->lasting_memory(device, &size);
    struct stat status;
    const int file = chdir(folder) == 0 ? open("memory", O_RDWR | O_CREAT, S_IRUSR | S_IWUSR) : -1;
    void *mapped = file >= 0 && fstat(file, &status) == 0 && ftruncate(file, (off_t)size) == 0
                       ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                       : MAP_FAILED;
    if (mapped == MAP_FAILED) {
        return FAIL(diagnostics, "cannot keep the lasting memory in %s", folder);
    }
    if (status.st_size > 0) {
        memcpy(memory, mapped, size);
    }
    rig->lasting = mapped;
    return true;
}

static void place(struct model_rig *rig)
{
    struct virtual_device *device = rig->cable.device;
    double steps[2 * MOTOR_COUNT];
    if (scan_numbers(getenv("RIG_START"), steps, MOTOR_COUNT)) {
        device->position_mm = position_of(rig, steps[0], steps[1], steps[2]);
    }
    rig->switches_mm = scan_numbers(getenv("RIG_SWITCHES"), steps, COUNT_OF(steps))
                           ? (struct reach){position_of(rig, steps[0], steps[2], steps[4]),
                                            position_of(rig, steps[1], steps[3], steps[5])}
                           : ENDLESS_REACH;
    device->switches_mm = rig->switches_mm;
    (void)scan_numbers(getenv("RIG_SERVO"), rig->servo_us, COUNT_OF(rig->servo_us));
}

static bool switch_on(struct model_rig *rig, const char *folder, char *const *settings,
                      struct diagnostics *diagnostics)
{
    struct virtual_device *device = rig->cable.device;
    if (!open_lasting_memory(rig, folder, diagnostics)) {
        return false;
    }
    for (; *settings != NULL; settings++) {
        if (device->type->store_setting == NULL ||
            !device->type->store_setting(device, *settings)) {
            return FAIL(diagnostics, "the model does not take the setting \"%s\"", *settings);
        }
    }
    keep_lasting_memory(rig);
    place(rig);
    device->output_count = 0;
    device->type->power_on(device);
    rig->trace = fdopen(TRACE, "w");
    return (rig->trace != NULL && fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK) == 0 &&
            fcntl(STDOUT_FILENO, F_SETFL, O_NONBLOCK) == 0) ||
           FAIL(diagnostics, "descriptors 0, 1, 3 and 4 must be open");
}

int main(int count, char **arguments)
{
    if (count < 2 || getenv("RIG_MODEL") == NULL || getenv("RIG_PROFILE") == NULL) {
        (void)fputs("usage: RIG_MODEL=NAME RIG_PROFILE=FILE model_rig FOLDER [SETTING...]\n",
                    stderr);
        return 2;
    }
    (void)signal(SIGPIPE, SIG_IGN);
    struct diagnostics diagnostics = {0};
    struct machine machine;
    bool is_well = machine_load(getenv("RIG_PROFILE"), &machine, &diagnostics);
    if (is_well) {
        const struct virtual_type *type =
            virtual_type_find(getenv("RIG_MODEL"), &machine, &diagnostics);
        struct model_rig rig = {.frame = motor_frame_of(&machine)};
        rig.cable.device =
            type != NULL ? virtual_device_create(type, &machine, &diagnostics) : NULL;
        is_well = rig.cable.device != NULL &&
                  switch_on(&rig, arguments[1], arguments + 2, &diagnostics) &&
                  serve(&rig, &diagnostics);
        virtual_device_free(rig.cable.device);
        machine_free(&machine);
    }
    if (!is_well) {
        (void)fprintf(stderr, "model_rig: %s\n", diagnostics.message);
    }
    return !is_well;
}
