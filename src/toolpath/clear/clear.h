/* The ways of clearing a pocket other than all of it by rings. */
#ifndef TOOLPATH_CLEAR_CLEAR_H
#define TOOLPATH_CLEAR_CLEAR_H

#include "toolpath/cut/cutting.h"

cut_operation_run cut_adaptive, cut_rest;

#endif
