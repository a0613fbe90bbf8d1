libstages_a_SOURCES += src/device/driver/cutter/cutter.c src/device/driver/cutter/cutter.h

check_PROGRAMS += tests/device/cutter_test
fuzzers += tests/fuzz/dmpl_fuzz
