libstages_a_SOURCES += \
	src/toolpath/relief/block.c src/toolpath/relief/block.h \
	src/toolpath/relief/relief.c src/toolpath/relief/relief.h \
	src/toolpath/relief/rows.c \
	src/toolpath/relief/trails.c \
	src/toolpath/relief/unreached.c \
	src/toolpath/relief/walls.c \
	src/toolpath/relief/work.h

check_PROGRAMS += tests/cli/relief_test tests/cli/relief_mesh_test
