libstages_a_SOURCES += \
	src/program/file.c src/program/file.h \
	src/program/file_kind.c src/program/file_kind.h \
	src/program/file_plot.c src/program/file_plot.h \
	src/program/findings.c src/program/findings.h \
	src/program/redraw.c src/program/redraw.h

libtestsupport_a_SOURCES += tests/support/file_fuzzing.h
check_PROGRAMS += tests/program/files_test
