libstages_a_SOURCES += \
	src/sim/dry_run.c src/sim/dry_run.h \
	src/sim/escape.c src/sim/escape.h \
	src/sim/preview/html.c \
	src/sim/preview/page/parts.h \
	src/sim/preview/painter.c src/sim/preview/painter.h \
	src/sim/preview/png.c \
	src/sim/preview/preview.c src/sim/preview/preview.h \
	src/sim/preview/scene.c src/sim/preview/scene.h \
	src/sim/preview/svg.c \
	src/sim/replay/audit.c src/sim/replay/audit.h \
	src/sim/replay/deviation.c src/sim/replay/deviation.h \
	src/sim/replay/motor_load.c src/sim/replay/motor_load.h \
	src/sim/replay/recorder.c src/sim/replay/recorder.h \
	src/sim/replay/replay.c src/sim/replay/replay.h \
	src/sim/replay/tracer.c src/sim/replay/tracer.h \
	src/sim/report/json.c \
	src/sim/report/report.h \
	src/sim/report/text.c \
	src/sim/report/verdicts.c src/sim/report/verdicts.h \
	src/sim/simulate.c src/sim/simulate.h \
	src/sim/vcd.c src/sim/vcd.h

page_parts = \
	src/sim/preview/page/controls.js \
	src/sim/preview/page/page.css \
	src/sim/preview/page/page.html \
	src/sim/preview/page/plot.js \
	src/sim/preview/page/render.js

nodist_libstages_a_SOURCES += built_in_page.c
built_in_page.c: src/sim/preview/page/embed.sh $(page_parts)
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) src/sim/preview/page/embed.sh $(page_parts)) \
		>$@.new && mv $@.new $@

CLEANFILES += built_in_page.c
EXTRA_DIST += src/sim/preview/page/embed.sh $(page_parts)

libtestsupport_a_SOURCES += tests/support/browser.c tests/support/browser.h
check_PROGRAMS += tests/cli/page_test tests/cli/sim_test tests/sim/replay_test
benchmarks += tests/bench/replay_bench
