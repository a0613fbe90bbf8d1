inkstep_SOURCES += src/cli/command.h
inkstep_SOURCES += src/cli/main.c
