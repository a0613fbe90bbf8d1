inkstep_SOURCES += src/cli/file_commands.c
