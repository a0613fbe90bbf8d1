libtestsupport_a_SOURCES += \
	tests/support/ebb_bench.c tests/support/ebb_bench.h \
	tests/support/ebb_rig.c tests/support/ebb_rig.h \
	tests/support/pic18/chip.c tests/support/pic18/chip.h \
	tests/support/pic18/core.c tests/support/pic18/core.h \
	tests/support/pic18/hex.c tests/support/pic18/hex.h \
	tests/support/pic18/memory.c tests/support/pic18/memory.h \
	tests/support/pic18/usb_engine.c tests/support/pic18/usb_engine.h

check_PROGRAMS += \
	tests/device/ebb_board_test \
	tests/device/ebb_pace_test \
	tests/device/pic18_test \
	tests/device/step_facts_test

# It is built with the tests, but is none itself.
EXTRA_PROGRAMS += tests/support/serve_ebb
EXTRA_tests_device_pic18_test_DEPENDENCIES = tests/support/serve_ebb$(EXEEXT)
