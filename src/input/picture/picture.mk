libstages_a_SOURCES += \
	src/input/picture/codec.h \
	src/input/picture/color_list.c src/input/picture/color_list.h \
	src/input/picture/decode.c src/input/picture/decode.h \
	src/input/picture/exif.c src/input/picture/exif.h \
	src/input/picture/jpeg_file.c \
	src/input/picture/link.c src/input/picture/link.h \
	src/input/picture/picture_file.c src/input/picture/picture_file.h \
	src/input/picture/png_file.c

check_PROGRAMS += tests/input/picture_test
fuzzers += tests/fuzz/picture_fuzz
