libstages_a_SOURCES += \
	src/input/text/accents.c src/input/text/accents.h \
	src/input/text/compose.c src/input/text/compose.h \
	src/input/text/font.c src/input/text/font.h \
	src/input/text/font_cache.c src/input/text/font_cache.h \
	src/input/text/hershey.c src/input/text/hershey.h \
	src/input/text/outline_font.c src/input/text/outline_font.h \
	src/input/text/paragraph.c src/input/text/paragraph.h \
	src/input/text/shaping.c src/input/text/shaping.h \
	src/input/text/svg_font.c src/input/text/svg_font.h \
	src/input/text/text.c src/input/text/text.h

check_PROGRAMS += tests/input/scripts_test tests/input/text_test
fuzzers += tests/fuzz/font_fuzz
