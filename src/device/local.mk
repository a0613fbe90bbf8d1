libstages_a_SOURCES += \
	src/device/driver/driver.c src/device/driver/driver.h \
	src/device/driver/gcode_queue.c src/device/driver/gcode_queue.h \
	src/device/driver/grbl.c src/device/driver/grbl.h \
	src/device/driver/grbl_replies.c src/device/driver/grbl_replies.h \
	src/device/driver/grbl_stream.c src/device/driver/grbl_stream.h \
	src/device/driver/hpgl.c src/device/driver/hpgl.h \
	src/device/driver/hpgl_stream.c src/device/driver/hpgl_stream.h \
	src/device/driver/hpgl_units.h \
	src/device/driver/item.h \
	src/device/driver/ledger.c src/device/driver/ledger.h \
	src/device/driver/marlin.c src/device/driver/marlin.h \
	src/device/driver/marlin_stream.c src/device/driver/marlin_stream.h \
	src/device/link/descriptor_link.c \
	src/device/link/link.c src/device/link/link.h \
	src/device/link/ports.c src/device/link/ports.h \
	src/device/link/serial_link.c \
	src/device/link/system_link.c src/device/link/system_link.h \
	src/device/plot/file_source.c src/device/plot/file_source.h \
	src/device/plot/gcode_cleaning.c \
	src/device/plot/gcode_source.c src/device/plot/gcode_source.h \
	src/device/plot/gcode_words.h \
	src/device/plot/hpgl_source.c \
	src/device/plot/journal.c src/device/plot/journal.h \
	src/device/plot/journal_format.c \
	src/device/plot/origin.c src/device/plot/origin.h \
	src/device/plot/plot.c src/device/plot/plot.h \
	src/device/plot/redrawn_source.c \
	src/device/plot/session.c src/device/plot/session.h \
	src/device/plot/setup.c src/device/plot/setup.h \
	src/device/plot/source.c src/device/plot/source.h \
	src/device/virtual/block_feeder.h \
	src/device/virtual/cable.c src/device/virtual/cable.h \
	src/device/virtual/carriage.c src/device/virtual/carriage.h \
	src/device/virtual/emulator.c src/device/virtual/emulator.h \
	src/device/virtual/grbl_model.c src/device/virtual/grbl_model.h \
	src/device/virtual/virtual_device.c src/device/virtual/virtual_device.h \
	src/device/virtual/virtual_grbl.c src/device/virtual/virtual_grbl.h \
	src/device/virtual/virtual_hpgl.c src/device/virtual/virtual_hpgl.h \
	src/device/virtual/virtual_marlin.c src/device/virtual/virtual_marlin.h \
	src/motion/position.h

inkstep_SOURCES += \
	src/cli/connection.c src/cli/connection.h \
	src/cli/console.c src/cli/console.h \
	src/cli/device_commands.c src/cli/device_commands.h \
	src/cli/emulate.c \
	src/cli/plot.c \
	src/cli/plot_input.c src/cli/plot_input.h \
	src/cli/ports.c \
	src/cli/setup_commands.c

# Tests
libtestsupport_a_SOURCES += \
	tests/support/bench_plot.c tests/support/bench_plot.h \
	tests/support/fuzz_machines.h \
	tests/support/interruptions.c tests/support/interruptions.h \
	tests/support/paper.c tests/support/paper.h \
	tests/support/serial.c tests/support/serial.h \
	tests/support/spy.c tests/support/spy.h

check_PROGRAMS += \
	tests/cli/plot_test \
	tests/device/driver_test \
	tests/device/file_source_test \
	tests/device/interruption_test \
	tests/device/journal_test \
	tests/device/ledger_test \
	tests/device/spindle_test \
	tests/device/virtual_test

fuzzers += tests/fuzz/journal_fuzz tests/fuzz/plot_file_fuzz tests/fuzz/replies_fuzz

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
