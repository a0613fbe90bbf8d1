/* Running inkstep against an emulator, in the scratch folder. */
#ifndef SUPPORT_SERIAL_H
#define SUPPORT_SERIAL_H

#include "support/scratch.h"

/* Put before "inkstep" in a command, this makes it open pseudo-terminals with libserialport. */
#define THROUGH_LIBSERIALPORT                                                                      \
    "ASAN_OPTIONS=\"$ASAN_OPTIONS:verify_asan_link_order=0\" "                                     \
    "LD_PRELOAD=\"$INKSTEP_BUILD/tests/support/serial_preload.so\" "

/* Runs a shell command while "inkstep emulate OPTIONS" serves the port that $PORT names, which is
 * also linked as ./port unless it is TCP. What the emulator prints is left in emulator.log. */
struct outcome run_with_emulator(const char *options, const char *command);

#endif
