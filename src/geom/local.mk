libcore_la_SOURCES += \
	src/geom/arc.c src/geom/arc.h \
	src/geom/curve.c src/geom/curve.h \
	src/geom/paths.c src/geom/paths.h \
	src/geom/point.h \
	src/geom/transform.c src/geom/transform.h

check_PROGRAMS += tests/geom/curve_test
