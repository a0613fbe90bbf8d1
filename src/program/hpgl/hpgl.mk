libstages_a_SOURCES += \
	src/program/hpgl/actions.c src/program/hpgl/actions.h \
	src/program/hpgl/call.c src/program/hpgl/call.h \
	src/program/hpgl/carriage.c src/program/hpgl/carriage.h \
	src/program/hpgl/encoded.c src/program/hpgl/encoded.h \
	src/program/hpgl/fill.c src/program/hpgl/fill.h \
	src/program/hpgl/frame.c src/program/hpgl/frame.h \
	src/program/hpgl/instructions.c src/program/hpgl/instructions.h \
	src/program/hpgl/interpreter.c src/program/hpgl/interpreter.h \
	src/program/hpgl/label.c src/program/hpgl/label.h \
	src/program/hpgl/lettering.c src/program/hpgl/lettering.h \
	src/program/hpgl/line_type.c src/program/hpgl/line_type.h \
	src/program/hpgl/pen.c src/program/hpgl/pen.h \
	src/program/hpgl/polygon.c src/program/hpgl/polygon.h \
	src/program/hpgl/shapes.c src/program/hpgl/shapes.h \
	src/program/hpgl/splitting.c src/program/hpgl/splitting.h \
	src/program/hpgl/workspace.c src/program/hpgl/workspace.h \
	src/program/hpgl/wrapper.c src/program/hpgl/wrapper.h \
	src/program/hpgl/settings.h src/program/hpgl/units.h

check_PROGRAMS += tests/program/hpgl_test
fuzzers += tests/program/hpgl_fuzz
