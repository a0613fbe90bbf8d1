libstages_a_SOURCES += \
	src/device/driver/grbl/answers.c src/device/driver/grbl/answers.h \
	src/device/driver/grbl/connect.c src/device/driver/grbl/connect.h \
	src/device/driver/grbl/coordinates.c src/device/driver/grbl/coordinates.h \
	src/device/driver/grbl/grbl.c src/device/driver/grbl/grbl.h \
	src/device/driver/grbl/probe.c src/device/driver/grbl/probe.h \
	src/device/driver/grbl/profile.c src/device/driver/grbl/profile.h \
	src/device/driver/grbl/replies.c src/device/driver/grbl/replies.h \
	src/device/driver/grbl/reset.c src/device/driver/grbl/reset.h \
	src/device/driver/grbl/settings.c src/device/driver/grbl/settings.h \
	src/device/driver/grbl/stream.c src/device/driver/grbl/stream.h
