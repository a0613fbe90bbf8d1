/* Chooses the kind of link for a port. */
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "device/link/system_link.h"

#define TCP_PREFIX "tcp:"

struct link *link_open(const char *port, const struct serial_settings *settings,
                       struct diagnostics *diagnostics)
{
    if (strncmp(port, TCP_PREFIX, strlen(TCP_PREFIX)) == 0) {
        return tcp_link_open(port + strlen(TCP_PREFIX), diagnostics);
    }
    /* libserialport refuses symbolic links, such as those in /dev/serial/by-id. */
    char path[PATH_MAX];
    struct stat status;
    if (realpath(port, path) == NULL || stat(path, &status) != 0) {
        (void)fail_to_open_port(port, errno, diagnostics);
        return NULL;
    }
    if (!S_ISCHR(status.st_mode)) {
        (void)fail_to_open_port(port, ENOTTY, diagnostics);
        return NULL;
    }
    return serial_link_knows(path) ? serial_link_open(path, settings, diagnostics)
                                   : terminal_link_open(path, settings, diagnostics);
}
