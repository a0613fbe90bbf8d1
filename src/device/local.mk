inkstep_SOURCES += src/cli/device_commands.c
