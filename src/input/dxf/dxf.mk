libstages_a_SOURCES += \
	src/input/dxf/blocks.c src/input/dxf/blocks.h \
	src/input/dxf/document.c src/input/dxf/document.h \
	src/input/dxf/dxf.c src/input/dxf/dxf.h \
	src/input/dxf/entities.h \
	src/input/dxf/hatch.c \
	src/input/dxf/labels.c \
	src/input/dxf/markup.c src/input/dxf/markup.h \
	src/input/dxf/outlines.c \
	src/input/dxf/records.c src/input/dxf/records.h \
	src/input/dxf/remarks.c src/input/dxf/remarks.h \
	src/input/dxf/space.h \
	src/input/dxf/splines.c

check_PROGRAMS += tests/input/dxf_test
fuzzers += tests/fuzz/dxf_fuzz
