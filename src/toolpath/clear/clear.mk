libstages_a_SOURCES += \
	src/toolpath/clear/adaptive.c \
	src/toolpath/clear/clear.h \
	src/toolpath/clear/cleared.c src/toolpath/clear/cleared.h \
	src/toolpath/clear/peel.c src/toolpath/clear/peel.h \
	src/toolpath/clear/rest.c \
	src/toolpath/clear/rest_pieces.c src/toolpath/clear/rest_pieces.h

check_PROGRAMS += tests/cli/clear_test
