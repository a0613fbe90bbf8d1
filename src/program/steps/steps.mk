libstages_a_SOURCES += \
	src/program/steps/reader.c src/program/steps/reader.h \
	src/program/steps/records.c src/program/steps/records.h

check_PROGRAMS += tests/program/steps_test
fuzzers += tests/program/steps_fuzz
