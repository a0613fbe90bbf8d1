libstages_a_SOURCES += \
	src/device/driver/grbl/grbl.c src/device/driver/grbl/grbl.h \
	src/device/driver/grbl/replies.c src/device/driver/grbl/replies.h \
	src/device/driver/grbl/stream.c src/device/driver/grbl/stream.h
