#include "base/text.h"

#include <stdio.h>

const char *text_list_choices(char list[CHOICE_LIST_CAPACITY], const char *const *choices)
{
    list[0] = '\0';
    for (const char *const *choice = choices; *choice != NULL; choice++) {
        const size_t used = strlen(list);
        const char *separator = choice[1] == NULL ? " or " : ", ";
        (void)snprintf(list + used, CHOICE_LIST_CAPACITY - used, "%s%s", used > 0 ? separator : "",
                       *choice);
    }
    return list;
}
