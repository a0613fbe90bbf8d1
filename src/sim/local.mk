inkstep_SOURCES += src/cli/check_commands.c

libstages_a_SOURCES += \
	src/sim/gcode/block.c src/sim/gcode/block.h \
	src/sim/gcode/dialect.c src/sim/gcode/dialect.h \
	src/sim/gcode/interpreter.c src/sim/gcode/interpreter.h \
	src/sim/gcode/moves.c src/sim/gcode/moves.h \
	src/sim/gcode/outcome.c

check_PROGRAMS += tests/sim/gcode_test
