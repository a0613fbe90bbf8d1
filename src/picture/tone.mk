libstages_a_SOURCES += \
	src/picture/buckets.c src/picture/buckets.h \
	src/picture/circuit.c src/picture/circuit.h \
	src/picture/dots.c src/picture/dots.h \
	src/picture/edges.c \
	src/picture/flow.c \
	src/picture/grain.c src/picture/grain.h \
	src/picture/hatch.c \
	src/picture/ink.c src/picture/ink.h \
	src/picture/separation.c src/picture/separation.h \
	src/picture/settle.c src/picture/settle.h \
	src/picture/sketch.c \
	src/picture/spiral.c \
	src/picture/squiggle.c \
	src/picture/stipple.c \
	src/picture/tone.c src/picture/tone.h \
	src/picture/tone_picture.c src/picture/tone_picture.h \
	src/picture/tour.c \
	src/picture/untangle.c \
	src/picture/waves.c src/picture/waves.h

libtestsupport_a_SOURCES += tests/support/tone_oracle.c tests/support/tone_oracle.h
check_PROGRAMS += tests/picture/tone_test
benchmarks += tests/bench/tone_bench
