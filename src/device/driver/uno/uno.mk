libstages_a_SOURCES += \
	src/device/driver/uno/line.c src/device/driver/uno/line.h \
	src/device/driver/uno/records.c src/device/driver/uno/records.h \
	src/device/driver/uno/uno.c src/device/driver/uno/uno.h
