libcore_la_SOURCES += \
	src/geom/box_tree.c src/geom/box_tree.h \
	src/geom/crossing.c src/geom/crossing.h \
	src/geom/region.c src/geom/region.h src/geom/region_private.h \
	src/geom/region_cut.c src/geom/region_intersect.c

libtestsupport_a_SOURCES += tests/support/outline_oracle.c tests/support/outline_oracle.h
check_PROGRAMS += tests/geom/region_test
