libstages_a_SOURCES += \
	src/device/plot/file_source.c src/device/plot/file_source.h \
	src/device/plot/gcode_source.c src/device/plot/gcode_source.h \
	src/device/plot/hpgl_source.c src/device/plot/hpgl_source.h \
	src/device/plot/journal.c src/device/plot/journal.h \
	src/device/plot/journal_format.c \
	src/device/plot/jump.c src/device/plot/jump.h \
	src/device/plot/origin.c src/device/plot/origin.h \
	src/device/plot/plot.c src/device/plot/plot.h \
	src/device/plot/probing.c src/device/plot/probing.h \
	src/device/plot/session.c src/device/plot/session.h \
	src/device/plot/setup.c src/device/plot/setup.h \
	src/device/plot/source.c src/device/plot/source.h \
	src/device/plot/start.c src/device/plot/start.h \
	src/device/plot/start_code.c src/device/plot/start_code.h \
	src/device/plot/stop_place.c src/device/plot/stop_place.h \
	src/device/plot/tasks.c src/device/plot/tasks.h \
	src/device/plot/tool_change.c src/device/plot/tool_change.h \
	src/device/plot/touch.c src/device/plot/touch.h

check_PROGRAMS += tests/device/file_source_test tests/device/journal_test
fuzzers += tests/fuzz/journal_fuzz tests/fuzz/plot_file_fuzz
