/* HP-GL/2's encoded polylines (PE). */
#ifndef PROGRAM_HPGL_ENCODED_H
#define PROGRAM_HPGL_ENCODED_H

#include "program/hpgl/call.h"

/* Takes a byte of the instruction's text. */
void hpgl_decode(struct hpgl_call *call, char byte);

void hpgl_end_encoded(struct hpgl_call *call);

#endif
