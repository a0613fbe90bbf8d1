libstages_a_SOURCES += \
	src/program/bed.c src/program/bed.h \
	src/program/drawing.c src/program/drawing.h \
	src/program/file.c src/program/file.h \
	src/program/file_kind.c src/program/file_kind.h \
	src/program/file_plot.c src/program/file_plot.h \
	src/program/findings.c src/program/findings.h \
	src/program/gcode/shifting.c src/program/gcode/shifting.h \
	src/program/planning.c src/program/planning.h \
	src/program/redraw.c src/program/redraw.h

libtestsupport_a_SOURCES += tests/support/file_fuzzing.h
check_PROGRAMS += tests/program/files_test
fuzzers += tests/program/placing_fuzz
