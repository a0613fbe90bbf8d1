libstages_a_SOURCES += \
	src/device/driver/marlin/marlin.c src/device/driver/marlin/marlin.h \
	src/device/driver/marlin/stream.c src/device/driver/marlin/stream.h
