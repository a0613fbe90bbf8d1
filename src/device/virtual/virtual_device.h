/* Models of controllers, which enforce the real buffers and replies and run on their own clock.
 *
 * To add one: embed struct virtual_device first in your own struct, fill in a struct virtual_type
 * and add it to the table in virtual_device.c. Keep "the truth" below up to date and call
 * virtual_device_ink for what the pen draws; the faults and the tests then work. */
#ifndef DEVICE_VIRTUAL_VIRTUAL_DEVICE_H
#define DEVICE_VIRTUAL_VIRTUAL_DEVICE_H

#include "base/diagnostics.h"
#include "motion/axes.h"

enum {
    VIRTUAL_OUTPUT_CAPACITY = 2048
};

enum fault {
    FAULT_NONE,
    FAULT_UNPLUG,  /* the connection breaks; the controller finishes what it has */
    FAULT_RESET,   /* it restarts, as after a dip in power */
    FAULT_ALARM,   /* it stops dead, as on a limit switch */
    FAULT_ERROR,   /* it rejects the next command */
    FAULT_SILENCE, /* its replies stop coming, until the next connection */
    FAULT_NOISE,   /* one reply is garbled */
    FAULT_CORRUPT, /* one digit from the host arrives as another */
    FAULT_SUPPLY,  /* the motors' supply drops out for a moment; a board that it feeds restarts */
    FAULT_COUNT,
};

struct virtual_device;

struct virtual_type {
    const char *name;
    enum controller controller;
    size_t size;         /* of the struct that embeds struct virtual_device */
    const void *variant; /* for types that share their functions */

    /* Power comes on, or comes back: all but `position_mm` and its lasting memory is forgotten. */
    void (*power_on)(struct virtual_device *device);
    void (*receive)(struct virtual_device *device, uint8_t byte);
    /* Advances `now_s` to `until_s`, or less far if there is new output or `holds_off` changes. */
    void (*run)(struct virtual_device *device, double until_s);
    void (*alarm)(struct virtual_device *device);
    /* The user has moved the carriage, which the controller cannot know. May be NULL. */
    void (*move_by_hand)(struct virtual_device *device, struct position to_mm);
    void (*press_button)(struct virtual_device *device, bool is_held); /* may be NULL */
    /* Stores one of the firmware's own setting lines, such as "$22=1", for the next `power_on`.
     * False if it is none. May be NULL. */
    bool (*store_setting)(struct virtual_device *device, const char *line);
    /* The bytes that outlast the power, without pointers. May be NULL. */
    void *(*lasting_memory)(struct virtual_device *device, size_t *size);
    bool has_own_supply; /* USB feeds the board, so it heeds `has_no_supply` and runs on */
    bool is_usb;         /* it is its own USB device, so no baud rate holds its bytes up */
    void (*release)(struct virtual_device *device); /* frees what it owns; may be NULL */
};

/* `draw` gets each piece of line that the pen leaves, and a dot as a piece of no length. */
struct ink_sink {
    void (*draw)(struct point from_mm, struct point to_mm, void *user);
    void *user;
};

/* A block that closes the probe's circuit, in true coordinates. It stops nothing. */
struct plate {
    bool is_there;
    bool is_shorted; /* so the probe is closed wherever the tool is */
    struct box top_mm;
    double height_mm;   /* of its top at X 0 Y 0, above the tip at Z 0 */
    struct point slope; /* of its top */
    double tool_radius_mm;
};

struct virtual_device {
    const struct virtual_type *type;
    const struct machine *machine;
    double now_s;
    uint8_t output[VIRTUAL_OUTPUT_CAPACITY];
    size_t output_count;
    bool holds_off; /* its hardware handshake asks the host to wait */

    /* Set by whoever runs it. */
    double boot_s;       /* how long it is deaf after power comes on */
    bool resets_on_open; /* like an Arduino */
    struct ink_sink ink;
    struct reach switches_mm; /* the true positions at which its limit switches close */
    struct plate plate;
    bool has_no_supply; /* for the motors; FAULT_SUPPLY ends by itself */
    enum fault planned_fault;
    uint64_t planned_fault_command; /* it comes once this many commands have */
    double planned_fault_s;         /* and not before this time */

    /* The truth, for reports and tests. */
    struct position position_mm; /* of the carriage, whatever the controller believes */
    bool pen_is_down;
    double spindle_level; /* 0 while off */
    bool holds_motors;    /* those of X and Y */
    double ink_mm;
    uint64_t command_count;
    uint64_t rejected_count;
    uint64_t lost_byte_count; /* to a full buffer */

    /* Faults in progress. */
    double awake_at_s;
    double supply_back_s;  /* 0 unless the supply has dropped out */
    bool is_out_of_memory; /* not a fault of the controller, but of the model */
    bool is_unplugged;
    bool is_silent;
    bool garbles_next_reply;
    bool corrupts_next_digit;
    bool rejects_next_command; /* the type clears it */
};

/* NULL-terminated. */
extern const struct virtual_type *const virtual_types[];

/* The type of that name, which must suit the machine. Without a name: the type named like the
 * machine, or else the first for its controller. Returns NULL on failure. */
const struct virtual_type *virtual_type_find(const char *name, const struct machine *machine,
                                             struct diagnostics *diagnostics);

/* Returns a device that is switched on, at the origin, or NULL. The machine must outlive it. Its
 * settings suit the machine, and one with `homing` has a switch just beyond the origin on X and Y,
 * and one just above the raised pen. */
struct virtual_device *virtual_device_create(const struct virtual_type *type,
                                             const struct machine *machine,
                                             struct diagnostics *diagnostics);
void virtual_device_free(struct virtual_device *device);

/* A host opens the port. */
void virtual_device_connect(struct virtual_device *device);
void virtual_device_receive(struct virtual_device *device, uint8_t byte);
void virtual_device_run(struct virtual_device *device, double until_s);

/* Lets time pass with no host listening. */
void virtual_device_run_alone(struct virtual_device *device, double duration_s);

void virtual_device_inject(struct virtual_device *device, enum fault fault);

/* As written on the command line. */
const char *fault_name(enum fault fault);

/* The motors' true position, in steps from the origin. */
struct motor_position virtual_device_motors(const struct virtual_device *device);

/* For the types. */
void virtual_device_send(struct virtual_device *device, const void *bytes, size_t length);
void virtual_device_say(struct virtual_device *device, const char *format, ...) PRINTF_LIKE(2, 3);
void virtual_device_ink(struct virtual_device *device, struct point from_mm, struct point to_mm);

#endif
