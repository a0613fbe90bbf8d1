/* Leaving out what would be drawn twice. */
#ifndef TOOLPATH_SHORTEN_REPEATS_H
#define TOOLPATH_SHORTEN_REPEATS_H

#include "toolpath/shorten/join.h"

/* Keeps the first drawing of each stretch, and joins what is left; with `keep_order`, only to its
 * neighbours in the order. No ink that is dropped is further than `error_mm` from ink that is
 * kept. A short stretch is drawn again where that saves a lift. False without memory. */
bool drop_repeats_and_join(struct paths *paths, double error_mm, const struct join_rules *rules,
                           bool keep_order);

#endif
