inkstep_SOURCES += src/cli/check_commands.c

libstages_a_SOURCES += \
	src/sim/gcode/interpreter.h
