libstages_a_SOURCES += src/device/driver/cutter/cutter.c src/device/driver/cutter/cutter.h

check_PROGRAMS += tests/device/cutter_test
