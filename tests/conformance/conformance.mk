check_PROGRAMS += tests/conformance/conformance_test
tests_conformance_conformance_test_SOURCES = \
	tests/conformance/bench.c tests/conformance/bench.h \
	tests/conformance/conformance_test.c \
	tests/conformance/kinds.c tests/conformance/kinds.h \
	tests/conformance/person.c tests/conformance/person.h \
	tests/conformance/plot_scenarios.c \
	tests/conformance/process.c tests/conformance/process.h \
	tests/conformance/rig.c tests/conformance/rig.h \
	tests/conformance/scenarios.h \
	tests/conformance/setup_scenarios.c \
	tests/conformance/setups.c tests/conformance/setups.h \
	tests/conformance/sheet.c tests/conformance/sheet.h

# The suite runs it, but it is no test itself.
EXTRA_PROGRAMS += tests/conformance/model_rig
EXTRA_tests_conformance_conformance_test_DEPENDENCIES = tests/conformance/model_rig$(EXEEXT)
