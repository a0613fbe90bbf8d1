libstages_a_SOURCES += \
	src/toolpath/cut/cut.c src/toolpath/cut/cut.h \
	src/toolpath/cut/cutting.c src/toolpath/cut/cutting.h \
	src/toolpath/cut/drill.c \
	src/toolpath/cut/engrave.c \
	src/toolpath/cut/knife.c \
	src/toolpath/cut/laser.c \
	src/toolpath/cut/layer_rules.c src/toolpath/cut/layer_rules.h \
	src/toolpath/cut/nest.c src/toolpath/cut/nest.h \
	src/toolpath/cut/pocket.c src/toolpath/cut/pocket.h \
	src/toolpath/cut/settle.c src/toolpath/cut/settle.h \
	src/toolpath/cut/sloping.c src/toolpath/cut/sloping.h \
	src/toolpath/cut/tabs.c src/toolpath/cut/tabs.h \
	src/toolpath/cut/track.c src/toolpath/cut/track.h \
	src/toolpath/cut/walls.c src/toolpath/cut/walls.h \
	src/toolpath/cut/waste.c src/toolpath/cut/waste.h

libtestsupport_a_SOURCES += tests/support/stock.c tests/support/stock.h
check_PROGRAMS += tests/cli/cut_test tests/cli/stock_test
