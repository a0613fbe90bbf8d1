libstages_a_SOURCES += \
	src/sim/advice.c src/sim/advice.h \
	src/sim/dry_run.c src/sim/dry_run.h \
	src/sim/simulate.c src/sim/simulate.h \
	src/sim/vcd.c src/sim/vcd.h

check_PROGRAMS += tests/cli/sim_test
check_PROGRAMS += tests/sim/time_use_test
