libstages_a_SOURCES += \
	src/toolpath/carve/disc.h \
	src/toolpath/carve/groove.c src/toolpath/carve/groove.h \
	src/toolpath/carve/medial.c src/toolpath/carve/medial.h \
	src/toolpath/carve/parts.c src/toolpath/carve/parts.h \
	src/toolpath/carve/passes.c src/toolpath/carve/passes.h \
	src/toolpath/carve/shape.c src/toolpath/carve/shape.h \
	src/toolpath/carve/tool_pairs.c src/toolpath/carve/tool_pairs.h \
	src/toolpath/carve/vcarve.c src/toolpath/carve/vcarve.h

libtestsupport_a_SOURCES += tests/support/carving.c tests/support/carving.h
check_PROGRAMS += tests/cli/carve_keys_test tests/cli/carve_test tests/motion/slope_test
benchmarks += tests/bench/carve_bench
