portable_firmware = \
	src/firmware/board.c src/firmware/board.h \
	src/firmware/frame.c src/firmware/frame.h \
	src/firmware/player.c src/firmware/player.h \
	src/firmware/protocol.c src/firmware/protocol.h \
	src/firmware/pulses.h

# With the host's side of the raw-step controllers.
libstages_a_SOURCES += $(portable_firmware) \
	src/device/driver/ebb.c src/device/driver/ebb.h \
	src/device/driver/ebb_line.c src/device/driver/ebb_line.h \
	src/device/driver/ebb_moves.c src/device/driver/ebb_moves.h \
	src/device/driver/ebb_settings.c src/device/driver/ebb_settings.h \
	src/device/driver/step_feed.c src/device/driver/step_feed.h \
	src/device/driver/uno.c src/device/driver/uno.h \
	src/device/driver/uno_line.c src/device/driver/uno_line.h \
	src/device/driver/uno_records.c src/device/driver/uno_records.h \
	src/device/virtual/ebb_axis.c src/device/virtual/ebb_axis.h \
	src/device/virtual/ebb_commands.c src/device/virtual/ebb_model.h \
	src/device/virtual/paper.h \
	src/device/virtual/steppers.c src/device/virtual/steppers.h \
	src/device/virtual/virtual_ebb.c src/device/virtual/virtual_ebb.h \
	src/device/virtual/virtual_uno.c src/device/virtual/virtual_uno.h

EXTRA_DIST += src/firmware/avr/uno.c
CLEANFILES += inkstep-uno.elf inkstep-uno.hex

# The linker refuses an image whose variables leave under 256 bytes of the 2 KiB for the stack.
inkstep-uno.elf: src/firmware/avr/uno.c $(portable_firmware)
	$(AM_V_CC)avr-gcc -std=c11 -mmcu=atmega328p -DF_CPU=16000000UL -O2 -flto -Wall -Wextra \
		-Wshadow $(WERROR_CFLAGS) -Wl,--defsym=__DATA_REGION_LENGTH__=1792 -I$(srcdir)/src -o $@ \
		$(srcdir)/src/firmware/avr/uno.c $(srcdir)/src/firmware/*.c -lm

inkstep-uno.hex: inkstep-uno.elf
	$(AM_V_GEN)avr-objcopy -O ihex -j .text -j .data inkstep-uno.elf $@

firmware: inkstep-uno.hex

.PHONY: firmware

if HAVE_AVR_CC
check_DATA = inkstep-uno.hex
endif

check_PROGRAMS += tests/device/ebb_test tests/firmware/board_test
fuzzers += tests/fuzz/firmware_fuzz

if HAVE_SIMAVR
check_PROGRAMS += tests/firmware/uno_test
tests_firmware_uno_test_LDADD = $(LDADD) -lsimavr
endif
