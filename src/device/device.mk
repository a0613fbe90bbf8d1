libstages_a_SOURCES += src/device/detect.c src/device/detect.h
libstages_a_SOURCES += src/device/state_folder.c src/device/state_folder.h

libtestsupport_a_SOURCES += \
	tests/support/bench_plot.c tests/support/bench_plot.h \
	tests/support/ebb_bench.c tests/support/ebb_bench.h \
	tests/support/ebb_rig.c tests/support/ebb_rig.h \
	tests/support/fuzz_machines.h \
	tests/support/interruptions.c tests/support/interruptions.h \
	tests/support/paper.c tests/support/paper.h \
	tests/support/probe_bench.c tests/support/probe_bench.h \
	tests/support/serial.c tests/support/serial.h \
	tests/support/spy.c tests/support/spy.h \
	tests/support/workshop.c tests/support/workshop.h

check_PROGRAMS += \
	tests/cli/plot_test \
	tests/cli/router_test \
	tests/device/driver_test \
	tests/device/ebb_board_test \
	tests/device/ebb_homing_test \
	tests/device/ebb_limits_test \
	tests/device/ebb_pace_test \
	tests/device/ebb_test \
	tests/device/interruption_test \
	tests/device/ledger_test \
	tests/device/marlin_test \
	tests/device/probe_test \
	tests/device/sequence_test \
	tests/device/spindle_test \
	tests/device/step_facts_test

fuzzers += tests/fuzz/replies_fuzz

if HAVE_SIMAVR
libtestsupport_a_SOURCES += tests/support/avr_rig.c tests/support/avr_rig.h
check_PROGRAMS += tests/device/stock_grbl_test
tests_device_stock_grbl_test_LDADD = $(LDADD) -lsimavr
endif

# CFLAGS are left out, since a preloaded library cannot bring a sanitizer's runtime with it.
tests/support/serial_preload.so: tests/support/serial_preload.c
	$(AM_V_CC)$(MKDIR_P) tests/support && $(CC) $(AM_CFLAGS) -O2 -shared -fPIC -o $@ \
		$(srcdir)/tests/support/serial_preload.c

EXTRA_libtestsupport_a_DEPENDENCIES = tests/support/serial_preload.so
CLEANFILES += tests/support/serial_preload.so
EXTRA_DIST += tests/support/serial_preload.c
