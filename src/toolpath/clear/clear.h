/* The ways of clearing a pocket other than all of it by rings. */
#ifndef TOOLPATH_CLEAR_CLEAR_H
#define TOOLPATH_CLEAR_CLEAR_H

#include "toolpath/cut/cutting.h"

cut_operation_run cut_adaptive, cut_rest;

/* Gives heights to the stroke that has just been added, which cuts nothing. */
static inline void cutting_set_return(struct cutting *cutting, double from_z_mm, double to_z_mm)
{
    cutting_set_heights(cutting, from_z_mm, to_z_mm, false);
    if (cutting_is_sound(cutting)) {
        ARRAY_LAST(&cutting->result.cuts).is_return = true;
    }
}

#endif
