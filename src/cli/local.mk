inkstep_SOURCES += \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/command.h \
	src/cli/help.c src/cli/help.h \
	src/cli/job_options.c src/cli/job_options.h \
	src/cli/main.c \
	src/cli/overrides.c src/cli/overrides.h

check_PROGRAMS += tests/cli/corpus_test tests/cli/page_test tests/cli/usage_test
