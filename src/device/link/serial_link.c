/* Serial ports, through libserialport. */
#include <errno.h>
#include <libserialport.h>
#include <sys/file.h>
#include <termios.h>

#include "device/link/baud_rate.h"
#include "device/link/system_link.h"

enum {
    DATA_BITS = 8,
    STOP_BITS = 1
};

struct serial_link {
    struct link link;
    struct sp_port *port;
    int descriptor;
};

static bool serial_write(struct link *link, const void *bytes, size_t length, size_t *written,
                         struct diagnostics *diagnostics)
{
    const int result = sp_nonblocking_write(((struct serial_link *)link)->port, bytes, length);
    if (result < 0) {
        const int error = sp_last_error_code();
        return error == EAGAIN || error == EINTR || fail_lost_link(error, diagnostics);
    }
    *written = (size_t)result;
    return true;
}

/* libserialport's own waits go on after a signal, and take an unplugged adapter for a quiet one. */
static bool serial_read(struct link *link, void *bytes, size_t capacity, double timeout_s,
                        size_t *count, struct diagnostics *diagnostics)
{
    const struct serial_link *serial = (struct serial_link *)link;
    if (!descriptor_has_input(serial->descriptor, timeout_s)) {
        return true;
    }
    const int result = sp_nonblocking_read(serial->port, bytes, capacity);
    if (result <= 0) {
        return fail_lost_link(result == 0 ? 0 : sp_last_error_code(), diagnostics);
    }
    *count = (size_t)result;
    return true;
}

static void serial_drop_output(struct link *link)
{
    (void)sp_flush(((struct serial_link *)link)->port, SP_BUF_OUTPUT);
}

static void serial_close(struct link *link)
{
    struct sp_port *port = ((struct serial_link *)link)->port;
    if (port != NULL) {
        (void)sp_close(port);
        sp_free_port(port);
    }
}

static size_t serial_count_unsent(const struct link *link)
{
    return descriptor_count_unsent(((const struct serial_link *)link)->descriptor);
}

static const struct link_operations serial_operations = {serial_write,       serial_read,
                                                         serial_drop_output, system_link_now_s,
                                                         serial_close,       serial_count_unsent};

bool serial_link_knows(const char *path)
{
    struct sp_port *port = NULL;
    if (sp_get_port_by_name(path, &port) != SP_OK) {
        return false;
    }
    sp_free_port(port);
    return true;
}

static enum sp_flowcontrol flow_of(enum flow_control flow)
{
    switch (flow) {
    case FLOW_XON_XOFF:
        return SP_FLOWCONTROL_XONXOFF;
    case FLOW_HARDWARE:
        return SP_FLOWCONTROL_RTSCTS;
    default:
        return SP_FLOWCONTROL_NONE;
    }
}

/* If the modem lines stay up on closing, an Arduino does not restart and lose its position the next
 * time the port is opened. Older releases of the library drop them. */
static void keep_modem_lines_up(int descriptor)
{
    struct termios modes;
    if (tcgetattr(descriptor, &modes) == 0 && (modes.c_cflag & HUPCL) != 0) {
        modes.c_cflag &= ~(tcflag_t)HUPCL;
        (void)tcsetattr(descriptor, TCSANOW, &modes);
    }
}

static bool set_up(struct serial_link *serial, const char *path,
                   const struct serial_settings *settings, struct diagnostics *diagnostics)
{
    if (sp_get_port_by_name(path, &serial->port) != SP_OK ||
        sp_open(serial->port, SP_MODE_READ_WRITE) != SP_OK ||
        sp_get_port_handle(serial->port, &serial->descriptor) != SP_OK) {
        return fail_to_open_port(path, sp_last_error_code(), diagnostics);
    }
    /* Older releases of the library do not lock the port. */
    if (flock(serial->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return fail_to_open_port(path, EBUSY, diagnostics);
    }
    /* Some builds of the library lack unusual rates, so baud_rate_set has the last word. */
    (void)sp_set_baudrate(serial->port, (int)settings->baud);
    if (sp_set_bits(serial->port, DATA_BITS) != SP_OK ||
        sp_set_parity(serial->port, SP_PARITY_NONE) != SP_OK ||
        sp_set_stopbits(serial->port, STOP_BITS) != SP_OK ||
        sp_set_flowcontrol(serial->port, flow_of(settings->flow)) != SP_OK) {
        return FAIL_AS(diagnostics, FAILURE_DEVICE,
                       "%s does not accept 8 data bits with the profile's handshake", path);
    }
    keep_modem_lines_up(serial->descriptor);
    if (!baud_rate_set(serial->descriptor, path, settings->baud, diagnostics)) {
        return false;
    }
    (void)sp_flush(serial->port, SP_BUF_INPUT);
    return true;
}

struct link *serial_link_open(const char *path, const struct serial_settings *settings,
                              struct diagnostics *diagnostics)
{
    struct serial_link *serial = calloc(1, sizeof *serial);
    if (serial == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    serial->link.operations = &serial_operations;
    if (!set_up(serial, path, settings, diagnostics)) {
        link_close(&serial->link);
        return NULL;
    }
    return &serial->link;
}
