libtestsupport_a_SOURCES += \
	tests/support/pic18/chip.c tests/support/pic18/chip.h \
	tests/support/pic18/core.c tests/support/pic18/core.h \
	tests/support/pic18/hex.c tests/support/pic18/hex.h \
	tests/support/pic18/memory.c tests/support/pic18/memory.h \
	tests/support/pic18/usb_engine.c tests/support/pic18/usb_engine.h

check_PROGRAMS += tests/device/pic18_test

# It is built with the tests, but is none itself.
EXTRA_PROGRAMS += tests/support/serve_ebb
EXTRA_tests_device_pic18_test_DEPENDENCIES = tests/support/serve_ebb$(EXEEXT)
