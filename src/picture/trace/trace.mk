libstages_a_SOURCES += \
	src/model/trace_settings.h \
	src/picture/trace/centerline.c \
	src/picture/trace/centring.c src/picture/trace/centring.h \
	src/picture/trace/chain.c src/picture/trace/chain.h \
	src/picture/trace/contour.c \
	src/picture/trace/corners.c src/picture/trace/corners.h \
	src/picture/trace/curves.c src/picture/trace/curves.h \
	src/picture/trace/isolines.c src/picture/trace/isolines.h \
	src/picture/trace/junctions.c src/picture/trace/junctions.h \
	src/picture/trace/labels.c src/picture/trace/labels.h \
	src/picture/trace/lighting.c src/picture/trace/lighting.h \
	src/picture/trace/marks.c src/picture/trace/marks.h \
	src/picture/trace/mask.c src/picture/trace/mask.h \
	src/picture/trace/outline.c \
	src/picture/trace/passage.h \
	src/picture/trace/resolver.c src/picture/trace/resolver.h \
	src/picture/trace/scan_rows.c src/picture/trace/scan_rows.h \
	src/picture/trace/skeleton.c src/picture/trace/skeleton.h \
	src/picture/trace/splicing.c src/picture/trace/splicing.h \
	src/picture/trace/thinning.c src/picture/trace/thinning.h \
	src/picture/trace/trace.h

libtestsupport_a_SOURCES += tests/support/sketchpad.c tests/support/sketchpad.h
check_PROGRAMS += tests/picture/scan_test tests/picture/trace_test
benchmarks += tests/bench/trace_bench

if HAVE_SIMAVR
check_PROGRAMS += tests/device/stock_laser_test
tests_device_stock_laser_test_LDADD = $(LDADD) -lsimavr
endif
