libtestsupport_a_SOURCES += \
	tests/support/failure.c tests/support/failure.h \
	tests/support/scratch.c tests/support/scratch.h \
	tests/support/strokes.c tests/support/strokes.h \
	tests/support/test.c tests/support/test.h

EXTRA_DIST += tests/judges
check_PROGRAMS += tests/support/judges_test
