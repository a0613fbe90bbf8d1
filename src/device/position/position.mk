libstages_a_SOURCES += \
	src/device/position/knowledge.c src/device/position/knowledge.h \
	src/device/position/memory.c src/device/position/memory.h

check_PROGRAMS += tests/cli/position_test
fuzzers += tests/fuzz/position_fuzz
