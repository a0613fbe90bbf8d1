libstages_a_SOURCES += \
	src/program/hpgl/actions.c src/program/hpgl/actions.h \
	src/program/hpgl/instructions.c src/program/hpgl/instructions.h \
	src/program/hpgl/interpreter.c src/program/hpgl/interpreter.h \
	src/program/hpgl/splitting.c src/program/hpgl/splitting.h \
	src/program/hpgl/units.h

fuzzers += tests/program/hpgl_fuzz
