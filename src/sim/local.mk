inkstep_SOURCES += src/cli/check_commands.c
