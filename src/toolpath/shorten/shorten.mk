libstages_a_SOURCES += \
	src/toolpath/shorten/bridges.c src/toolpath/shorten/bridges.h \
	src/toolpath/shorten/coverage.c src/toolpath/shorten/coverage.h \
	src/toolpath/shorten/effort.c src/toolpath/shorten/effort.h \
	src/toolpath/shorten/gates.c \
	src/toolpath/shorten/greedy.c \
	src/toolpath/shorten/improve.c \
	src/toolpath/shorten/join.c src/toolpath/shorten/join.h \
	src/toolpath/shorten/loop_start.c src/toolpath/shorten/loop_start.h \
	src/toolpath/shorten/neighbours.c src/toolpath/shorten/neighbours.h \
	src/toolpath/shorten/order.c src/toolpath/shorten/order.h \
	src/toolpath/shorten/overlap.c src/toolpath/shorten/overlap.h \
	src/toolpath/shorten/pieces.c src/toolpath/shorten/pieces.h \
	src/toolpath/shorten/point_tree.c src/toolpath/shorten/point_tree.h \
	src/toolpath/shorten/repeats.c src/toolpath/shorten/repeats.h \
	src/toolpath/shorten/route.h \
	src/toolpath/shorten/search.c src/toolpath/shorten/search.h \
	src/toolpath/shorten/shorten.c src/toolpath/shorten/shorten.h \
	src/toolpath/shorten/tour.c src/toolpath/shorten/tour.h

libtestsupport_a_SOURCES += tests/support/ink_oracle.c tests/support/ink_oracle.h
libtestsupport_a_SOURCES += tests/support/race.c tests/support/race.h
check_PROGRAMS += tests/toolpath/shorten_test
benchmarks += tests/bench/corpus_bench tests/bench/small_curves_bench
