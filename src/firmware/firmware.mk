portable_firmware = \
	src/firmware/board.c src/firmware/board.h \
	src/firmware/frame.c src/firmware/frame.h \
	src/firmware/player.c src/firmware/player.h \
	src/firmware/protocol.c src/firmware/protocol.h \
	src/firmware/pulses.h

libstages_a_SOURCES += $(portable_firmware)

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

check_PROGRAMS += tests/firmware/board_test
fuzzers += tests/fuzz/firmware_fuzz

if HAVE_SIMAVR
check_PROGRAMS += tests/firmware/uno_test
tests_firmware_uno_test_LDADD = $(LDADD) -lsimavr
endif
