#include "model/layer_name.h"

#include <string.h>
#include <strings.h>

#include "base/ascii.h"

enum {
    HIGHEST_NUMBER = 9999
};

uint32_t layer_name_number(const char *name)
{
    name += strspn(name, " !");
    if (strncasecmp(name, "pen", strlen("pen")) == 0) {
        name += strlen("pen");
        name += strspn(name, " _-#");
    }
    uint32_t number = 0;
    for (; is_digit(*name) && number <= HIGHEST_NUMBER; name++) {
        number = number * 10 + (uint32_t)(*name - '0');
    }
    /* "0.5 mm black" gives a width. */
    const bool has_decimals = (name[0] == '.' || name[0] == ',') && is_digit(name[1]);
    return number <= HIGHEST_NUMBER && !has_decimals ? number : 0;
}

bool layer_is_meant(const struct drawing *drawing, const struct layer *layer, const char *wanted)
{
    if (strcmp(layer->name, wanted) == 0) {
        return true;
    }
    const uint32_t number =
        wanted[strspn(wanted, "0123456789")] == '\0' ? layer_name_number(wanted) : 0;
    bool is_meant = number != 0 && layer_name_number(layer->name) == number;
    for (size_t index = 0; is_meant && index < drawing->layers.count; index++) {
        is_meant = strcmp(drawing->layers.items[index].name, wanted) != 0;
    }
    return is_meant;
}
