#include "input/picture/link.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/picture/decode.h"

static bool has_scheme(const char *link, const char *scheme)
{
    return strncasecmp(link, scheme, strlen(scheme)) == 0;
}

/* Its value, or -1. */
static int digit_in(const char *digits, char letter)
{
    const char *found = letter != '\0' ? strchr(digits, letter) : NULL;
    return found != NULL ? (int)(found - digits) : -1;
}

static void undo_percent_escapes(struct source *text)
{
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    size_t kept = 0;
    for (size_t index = 0; index < text->length; index++) {
        const int high = text->bytes[index] == '%' ? digit_in(digits, text->bytes[index + 1]) : -1;
        const int low = high >= 0 ? digit_in(digits, text->bytes[index + 2]) : -1;
        text->bytes[kept++] = (char)(low >= 0 ? high % 16 * 16 + low % 16 : text->bytes[index]);
        index += low >= 0 ? 2 : 0;
    }
    text->bytes[text->length = kept] = '\0';
}

static bool undo_base_64(struct source *text, struct diagnostics *diagnostics)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t kept = 0;
    uint32_t bits = 0;
    unsigned bit_count = 0;
    for (size_t index = 0; index < text->length; index++) {
        const int digit = digit_in(digits, text->bytes[index]);
        if (digit < 0 && digit_in("= \t\r\n", text->bytes[index]) < 0) {
            return FAIL(diagnostics, "the picture's data is not base 64");
        }
        bits = digit < 0 ? bits : (bits & UINT8_MAX) << 6 | (uint32_t)digit;
        bit_count += digit < 0 ? 0 : 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            text->bytes[kept++] = (char)(bits >> bit_count & UINT8_MAX);
        }
    }
    text->bytes[text->length = kept] = '\0';
    return true;
}

static struct pixels *read_data(const char *link, const char *drawing_path,
                                struct diagnostics *diagnostics)
{
    static const char mark[] = ";base64,";
    const char *data = link + strcspn(link, ",");
    data += *data == ',';
    const bool is_base_64 =
        (size_t)(data - link) > strlen(mark) && has_scheme(data - strlen(mark), mark);
    struct source bytes;
    if (!source_copy(&bytes, drawing_path, data, strlen(data), diagnostics)) {
        return NULL;
    }
    undo_percent_escapes(&bytes);
    struct pixels *pixels = !is_base_64 || undo_base_64(&bytes, diagnostics)
                                ? picture_decode(&bytes, diagnostics)
                                : NULL;
    source_free(&bytes);
    return pixels;
}

/* A drawing from somebody else must not put the user's own photographs on the paper. */
static const char *within_folder(const char *path)
{
    if (path[0] != '/' && strstr(path, "../") == NULL && strpbrk(path, ":\\") == NULL) {
        return path;
    }
    for (const char *mark; (mark = strpbrk(path, "/\\")) != NULL;) {
        path = mark + 1;
    }
    return path;
}

static struct pixels *read_file(const char *link, const char *drawing_path,
                                struct diagnostics *diagnostics)
{
    struct source name;
    if (!source_copy(&name, drawing_path, link, strlen(link), diagnostics)) {
        return NULL;
    }
    undo_percent_escapes(&name);
    char *path = path_beside(drawing_path, within_folder(name.bytes));
    source_free(&name);
    struct source file;
    struct pixels *pixels = NULL;
    if ((path != NULL || FAIL_MEMORY(diagnostics)) && path_check_regular(path, NULL, diagnostics) &&
        source_read(&file, strcmp(path, "-") == 0 ? "./-" : path, diagnostics)) {
        pixels = picture_decode(&file, diagnostics);
        source_free(&file);
    }
    free(path);
    return pixels;
}

struct pixels *picture_follow_link(const char *link, const char *drawing_path,
                                   struct diagnostics *diagnostics)
{
    link += strspn(link, " \t\r\n");
    if (has_scheme(link, "data:")) {
        return read_data(link, drawing_path, diagnostics);
    }
    if (strstr(link, "://") != NULL && !has_scheme(link, "file:")) {
        (void)FAIL(diagnostics,
                   "%.200s is not fetched; embed the picture, or put it beside the "
                   "drawing and link to that",
                   link);
        return NULL;
    }
    return read_file(link, drawing_path, diagnostics);
}
