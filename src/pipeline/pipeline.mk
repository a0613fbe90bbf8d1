libstages_a_SOURCES += \
	src/pipeline/files.c src/pipeline/files.h \
	src/pipeline/pipeline.c src/pipeline/pipeline.h \
	src/pipeline/request.c src/pipeline/request.h \
	src/pipeline/time_budget.c src/pipeline/time_budget.h

check_PROGRAMS += tests/pipeline/pipeline_test
fuzzers += tests/fuzz/request_fuzz
