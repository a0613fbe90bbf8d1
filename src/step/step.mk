libcore_la_SOURCES += \
	src/step/differences.h \
	src/step/equation.c src/step/equation.h \
	src/step/guided.c src/step/guided.h \
	src/step/lanes.c src/step/lanes.h \
	src/step/library.c \
	src/step/line3.c \
	src/step/loop.c src/step/loop.h \
	src/step/octants.c src/step/octants.h \
	src/step/path.c src/step/path.h \
	src/step/run.c src/step/run.h \
	src/step/status.c \
	src/step/tally.h \
	src/step/track.c src/step/track.h

libtestsupport_a_SOURCES += \
	tests/support/specimens.c tests/support/specimens.h \
	tests/support/step_oracle.c tests/support/step_oracle.h
check_PROGRAMS += \
	tests/step/contract_test \
	tests/step/implicit_test \
	tests/step/install_test \
	tests/step/library_test
# The C example must be compiled as the library was, with the same sanitizers if any.
AM_TESTS_ENVIRONMENT += export INKSTEP_CC='$(CC) $(CFLAGS) $(LDFLAGS)';
fuzzers += tests/fuzz/core_fuzz
benchmarks += tests/bench/core_bench
