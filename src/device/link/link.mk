libstages_a_SOURCES += \
	src/device/link/baud_rate.c src/device/link/baud_rate.h \
	src/device/link/descriptor_link.c \
	src/device/link/link.c src/device/link/link.h \
	src/device/link/open.c \
	src/device/link/ports.c src/device/link/ports.h \
	src/device/link/serial_link.c \
	src/device/link/system_link.c src/device/link/system_link.h \
	src/device/link/wire_log.c src/device/link/wire_log.h

check_PROGRAMS += tests/device/link_test
