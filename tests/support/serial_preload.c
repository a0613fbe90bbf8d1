/* Preloaded into inkstep, this makes libserialport take a pseudo-terminal for a serial port, and
 * hides the computer's real ports. It is built without sanitizers, so it works under any. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for lstat64 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define TERMINALS "/sys/class/tty"
#define PSEUDO_TERMINALS TERMINALS "/pts/"

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */

static int is_pseudo_terminal(const char *path)
{
    return strncmp(path, PSEUDO_TERMINALS, strlen(PSEUDO_TERMINALS)) == 0;
}

/* Any symbolic link will do. */
static const char *stand_in_for(const char *path)
{
    return is_pseudo_terminal(path) ? "/proc/self" : path;
}

int lstat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, stand_in_for(path), status, AT_SYMLINK_NOFOLLOW);
}

int lstat64(const char *path, struct stat64 *status)
{
    return fstatat64(AT_FDCWD, stand_in_for(path), status, AT_SYMLINK_NOFOLLOW);
}

/* What lstat was before glibc 2.33, and still is in a library built then. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return fstatat(AT_FDCWD, stand_in_for(path), status, AT_SYMLINK_NOFOLLOW);
}

ssize_t readlink(const char *path, char *target, size_t capacity)
{
    return readlinkat(AT_FDCWD, stand_in_for(path), target, capacity);
}

DIR *opendir(const char *path)
{
    if (strcmp(path, TERMINALS) == 0) {
        errno = ENOENT;
        return NULL;
    }
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return descriptor >= 0 ? fdopendir(descriptor) : NULL;
}

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCMGET) {
        *(int *)argument = TIOCM_DTR | TIOCM_RTS | TIOCM_CTS | TIOCM_DSR;
    }
    if (request == TIOCMGET || request == TIOCMSET || request == TIOCMBIS || request == TIOCMBIC) {
        return 0;
    }
    return (int)syscall(SYS_ioctl, descriptor, request, argument);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
