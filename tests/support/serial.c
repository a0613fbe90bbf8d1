#include "support/serial.h"

#include <string.h>

struct outcome run_with_emulator(const char *options, const char *command)
{
    scratch_write("emulator.log", "");
    return run("inkstep emulate %s %s >emulator.log & emulator=$!\n"
               "until test -s emulator.log; do kill -0 $emulator || exit 99; sleep 0.01; done\n"
               "PORT=$(head -n 1 emulator.log)\n"
               "(%s); status=$?\n"
               "kill $emulator; wait $emulator || exit 98; exit $status",
               options, strstr(options, "--tcp") != NULL ? "" : "--link port", command);
}
