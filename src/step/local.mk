libcore_la_SOURCES += \
	src/geom/band.c src/geom/band.h \
	src/geom/implicit.c src/geom/implicit.h \
	src/geom/nurbs.c src/geom/nurbs.h \
	src/geom/polynomial.c src/geom/polynomial.h \
	src/geom/rational.c src/geom/rational.h \
	src/geom/roots.c src/geom/roots.h \
	src/geom/smooth.c src/geom/smooth.h \
	src/geom/spline.c src/geom/spline.h \
	src/geom/zero_set.c src/geom/zero_set.h \
	src/step/equation.c src/step/equation.h \
	src/step/guided.c src/step/guided.h \
	src/step/library.c \
	src/step/line3.c \
	src/step/loop.c src/step/loop.h \
	src/step/octants.c src/step/octants.h \
	src/step/path.c src/step/path.h \
	src/step/run.c src/step/run.h \
	src/step/status.c \
	src/step/track.c src/step/track.h

libstages_a_SOURCES += src/input/job/equation_text.c src/input/job/equation_text.h
