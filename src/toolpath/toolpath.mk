libstages_a_SOURCES += \
	src/toolpath/arrange.c src/toolpath/arrange.h \
	src/toolpath/clearance.c src/toolpath/clearance.h \
	src/toolpath/layers.c src/toolpath/layers.h \
	src/toolpath/picture_pens.c src/toolpath/picture_pens.h \
	src/toolpath/pictures.c src/toolpath/pictures.h \
	src/toolpath/place.c src/toolpath/place.h \
	src/toolpath/prepare.c src/toolpath/prepare.h \
	src/toolpath/reach.c src/toolpath/reach.h \
	src/toolpath/scan.c src/toolpath/scan.h \
	src/toolpath/solids.c src/toolpath/solids.h \
	src/toolpath/surface.c src/toolpath/surface.h \
	src/toolpath/tile.c src/toolpath/tile.h \
	src/toolpath/work_zero.c src/toolpath/work_zero.h

check_PROGRAMS += tests/cli/placing_test
