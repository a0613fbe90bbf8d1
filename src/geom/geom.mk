libcore_la_SOURCES += \
	src/geom/arc.c src/geom/arc.h \
	src/geom/vector.h \
	src/geom/band.c src/geom/band.h \
	src/geom/box_tree.c src/geom/box_tree.h \
	src/geom/crossing.c src/geom/crossing.h \
	src/geom/curve.c src/geom/curve.h \
	src/geom/implicit.c src/geom/implicit.h \
	src/geom/nurbs.c src/geom/nurbs.h \
	src/geom/paths.c src/geom/paths.h \
	src/geom/point.h \
	src/geom/polynomial.c src/geom/polynomial.h \
	src/geom/rational.c src/geom/rational.h \
	src/geom/region.c src/geom/region.h \
	src/geom/region_cut.c \
	src/geom/region_intersect.c \
	src/geom/region_private.h \
	src/geom/roots.c src/geom/roots.h \
	src/geom/smooth.c src/geom/smooth.h \
	src/geom/spline.c src/geom/spline.h \
	src/geom/transform.c src/geom/transform.h \
	src/geom/zero_set.c src/geom/zero_set.h

libtestsupport_a_SOURCES += tests/support/outline_oracle.c tests/support/outline_oracle.h
check_PROGRAMS += tests/geom/curve_test tests/geom/region_test tests/geom/spline_test
