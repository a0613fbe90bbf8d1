libstages_a_SOURCES += \
	src/input/encoding.c src/input/encoding.h \
	src/input/import.c src/input/import.h
