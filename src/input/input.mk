libstages_a_SOURCES += \
	src/input/color.c src/input/color.h \
	src/input/encoding.c src/input/encoding.h \
	src/input/import.c src/input/import.h \
	src/input/pen_numbers.c src/input/pen_numbers.h \
	src/input/outline_fill.c src/input/outline_fill.h
