/* What lies around HP-GL: a plotter's device controls, and a printer's PCL and PJL. */
#ifndef PROGRAM_HPGL_WRAPPER_H
#define PROGRAM_HPGL_WRAPPER_H

#include "program/hpgl/call.h"

/* Takes a byte in one of the scanner's modes that are outside HP-GL. False if the byte turns out to
 * be HP-GL again, and is still to be read. */
bool hpgl_scan_wrapper(struct hpgl_call *call, char byte);

#endif
