libstages_a_SOURCES += \
	src/device/driver/marlin/checks.c src/device/driver/marlin/checks.h \
	src/device/driver/marlin/marlin.c src/device/driver/marlin/marlin.h \
	src/device/driver/marlin/probe.c src/device/driver/marlin/probe.h \
	src/device/driver/marlin/profile.c src/device/driver/marlin/profile.h \
	src/device/driver/marlin/replies.c src/device/driver/marlin/replies.h \
	src/device/driver/marlin/stream.c src/device/driver/marlin/stream.h \
	src/device/driver/marlin/survey.c src/device/driver/marlin/survey.h
