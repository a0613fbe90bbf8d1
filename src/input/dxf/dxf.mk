libstages_a_SOURCES += \
	src/input/dxf/binary.c src/input/dxf/binary.h \
	src/input/dxf/blocks.c src/input/dxf/blocks.h \
	src/input/dxf/clips.c src/input/dxf/clips.h \
	src/input/dxf/columns.c src/input/dxf/columns.h \
	src/input/dxf/depth.c src/input/dxf/depth.h \
	src/input/dxf/document.c src/input/dxf/document.h \
	src/input/dxf/dxf.c src/input/dxf/dxf.h \
	src/input/dxf/entities.h \
	src/input/dxf/hatch.c \
	src/input/dxf/labels.c src/input/dxf/labels.h \
	src/input/dxf/line_text.c \
	src/input/dxf/line_types.c src/input/dxf/line_types.h \
	src/input/dxf/markup.c src/input/dxf/markup.h \
	src/input/dxf/mtext.c \
	src/input/dxf/outlines.c \
	src/input/dxf/patterns.c \
	src/input/dxf/records.c src/input/dxf/records.h \
	src/input/dxf/remarks.c src/input/dxf/remarks.h \
	src/input/dxf/space.h \
	src/input/dxf/splines.c

libtestsupport_a_SOURCES += tests/support/dxf_sample.c tests/support/dxf_sample.h
check_PROGRAMS += tests/cli/cad_test tests/input/dxf_test
fuzzers += tests/fuzz/dxf_fuzz
