libstages_a_SOURCES += \
	src/solid/cutter.c src/solid/cutter.h \
	src/solid/edges.c \
	src/solid/line_art.c src/solid/line_art.h \
	src/solid/lines.h \
	src/solid/scene.c src/solid/scene.h \
	src/solid/sections.c \
	src/solid/shading.c \
	src/solid/terrain.c src/solid/terrain.h

check_PROGRAMS += tests/solid/line_art_test
benchmarks += tests/bench/solid_bench
