libstages_a_SOURCES += \
	src/sim/replay/audit.c src/sim/replay/audit.h \
	src/sim/replay/corridor.c src/sim/replay/corridor.h \
	src/sim/replay/deviation.c src/sim/replay/deviation.h \
	src/sim/replay/motor_load.c src/sim/replay/motor_load.h \
	src/sim/replay/pen_watch.c src/sim/replay/pen_watch.h \
	src/sim/replay/recorder.c src/sim/replay/recorder.h \
	src/sim/replay/replay.c src/sim/replay/replay.h \
	src/sim/replay/ride.c src/sim/replay/ride.h \
	src/sim/replay/stopwatch.c src/sim/replay/stopwatch.h \
	src/sim/replay/tracer.c src/sim/replay/tracer.h

check_PROGRAMS += tests/sim/replay_test
benchmarks += tests/bench/replay_bench
