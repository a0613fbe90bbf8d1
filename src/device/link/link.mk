libstages_a_SOURCES += \
	src/device/link/descriptor_link.c \
	src/device/link/link.c src/device/link/link.h \
	src/device/link/ports.c src/device/link/ports.h \
	src/device/link/serial_link.c \
	src/device/link/system_link.c src/device/link/system_link.h
