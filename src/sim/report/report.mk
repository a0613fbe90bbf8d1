libstages_a_SOURCES += \
	src/sim/report/json.c \
	src/sim/report/report.h \
	src/sim/report/text.c \
	src/sim/report/verdicts.c src/sim/report/verdicts.h
