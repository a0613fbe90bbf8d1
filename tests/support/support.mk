libtestsupport_a_SOURCES += \
	tests/support/scratch.c tests/support/scratch.h \
	tests/support/test.c tests/support/test.h

EXTRA_DIST += tests/judges
check_PROGRAMS += tests/support/judges_test
