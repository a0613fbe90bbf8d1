libstages_a_SOURCES += \
	src/output/gcode.c src/output/gcode.h \
	src/output/gcode_moves.c src/output/gcode_moves.h \
	src/output/hpgl.c src/output/hpgl.h \
	src/output/line.c src/output/line.h \
	src/output/steps_text.c src/output/steps_text.h

inkstep_SOURCES += src/cli/file_commands.c
