libstages_a_SOURCES += \
	src/output/gcode.c src/output/gcode.h \
	src/output/gcode_moves.c src/output/gcode_moves.h \
	src/output/gcode_sweeps.c src/output/gcode_sweeps.h \
	src/output/hpgl.c src/output/hpgl.h \
	src/output/hpgl_pacing.c src/output/hpgl_pacing.h \
	src/output/line.c src/output/line.h \
	src/output/steps_encoding.c src/output/steps_encoding.h \
	src/output/steps_format.h \
	src/output/steps_text.c src/output/steps_text.h \
	src/output/steps_writer.c src/output/steps_writer.h \
	src/output/svg.c src/output/svg.h \
	src/output/svg_path.c src/output/svg_path.h

check_PROGRAMS += \
	tests/cli/reverse_test tests/cli/sheet_test \
	tests/cli/files_test tests/output/gcode_test tests/output/hpgl_test tests/output/svg_test
