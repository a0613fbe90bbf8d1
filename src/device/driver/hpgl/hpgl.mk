libstages_a_SOURCES += \
	src/device/driver/hpgl/hpgl.c src/device/driver/hpgl/hpgl.h \
	src/device/driver/hpgl/profile.c src/device/driver/hpgl/profile.h \
	src/device/driver/hpgl/stream.c src/device/driver/hpgl/stream.h
