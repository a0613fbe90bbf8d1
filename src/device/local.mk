inkstep_SOURCES += src/cli/device_commands.c
libstages_a_SOURCES += src/motion/position.h
