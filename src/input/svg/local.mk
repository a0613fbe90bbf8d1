libstages_a_SOURCES += \
	src/input/color.c src/input/color.h \
	src/input/svg/path_data.c src/input/svg/path_data.h \
	src/input/svg/scan.c src/input/svg/scan.h \
	src/input/svg/svg.h
