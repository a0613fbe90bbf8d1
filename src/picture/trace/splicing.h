/* A loop can start anywhere, so the pen need not be lifted for one that it comes to. */
#ifndef PICTURE_TRACE_SPLICING_H
#define PICTURE_TRACE_SPLICING_H

#include "picture/trace/resolver.h"

/* For when every port has its partner or its goal. False without memory. */
bool splice_loops(struct resolver *resolver);

#endif
