libstages_a_SOURCES += \
	src/program/gcode/actions.c src/program/gcode/actions.h \
	src/program/gcode/block.c src/program/gcode/block.h \
	src/program/gcode/cleaning.c src/program/gcode/cleaning.h \
	src/program/gcode/cursor.c src/program/gcode/cursor.h \
	src/program/gcode/cycles.c src/program/gcode/cycles.h \
	src/program/gcode/dialect.c src/program/gcode/dialect.h \
	src/program/gcode/expression.c src/program/gcode/expression.h \
	src/program/gcode/flow.c src/program/gcode/flow.h \
	src/program/gcode/interpreter.c src/program/gcode/interpreter.h \
	src/program/gcode/lines.c src/program/gcode/lines.h \
	src/program/gcode/messages.c src/program/gcode/messages.h \
	src/program/gcode/moves.c src/program/gcode/moves.h \
	src/program/gcode/o_word.c src/program/gcode/o_word.h \
	src/program/gcode/outcome.c src/program/gcode/outcome.h \
	src/program/gcode/parameters.c src/program/gcode/parameters.h \
	src/program/gcode/pen_choice.c src/program/gcode/pen_choice.h \
	src/program/gcode/pen_guess.c src/program/gcode/pen_guess.h \
	src/program/gcode/pen_levels.c src/program/gcode/pen_levels.h \
	src/program/gcode/pen_option.c src/program/gcode/pen_option.h \
	src/program/gcode/pen_rule.c src/program/gcode/pen_rule.h \
	src/program/gcode/pen_signals.c src/program/gcode/pen_signals.h \
	src/program/gcode/pen_survey.c src/program/gcode/pen_survey.h \
	src/program/gcode/polar.c src/program/gcode/polar.h \
	src/program/gcode/spelling.c src/program/gcode/spelling.h \
	src/program/gcode/state.c \
	src/program/gcode/timing.c src/program/gcode/timing.h \
	src/program/gcode/words.c src/program/gcode/words.h

check_PROGRAMS += tests/program/pen_test
fuzzers += tests/program/pen_fuzz
check_PROGRAMS += tests/program/gcode_test tests/program/rs274_test
check_PROGRAMS += tests/program/language_test
benchmarks += tests/bench/gcode_bench
fuzzers += tests/program/gcode_fuzz
