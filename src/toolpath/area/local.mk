libcore_la_SOURCES += \
	src/geom/box_tree.c src/geom/box_tree.h \
	src/geom/crossing.c src/geom/crossing.h \
	src/geom/region.c src/geom/region.h src/geom/region_private.h \
	src/geom/region_cut.c src/geom/region_intersect.c

libstages_a_SOURCES += \
	src/toolpath/area/area.h \
	src/toolpath/area/clip.c \
	src/toolpath/area/concentric.c src/toolpath/area/concentric.h \
	src/toolpath/area/fill.c src/toolpath/area/fill.h \
	src/toolpath/area/hatch.c src/toolpath/area/hatch.h \
	src/toolpath/area/hide.c src/toolpath/area/hide.h \
	src/toolpath/area/paint.c \
	src/toolpath/area/polygon.c src/toolpath/area/polygon.h \
	src/toolpath/area/polygon_build.c \
	src/toolpath/area/repeat.c \
	src/toolpath/area/ring.c src/toolpath/area/ring.h \
	src/toolpath/area/shapes.c src/toolpath/area/shapes.h

libtestsupport_a_SOURCES += tests/support/outline_oracle.c tests/support/outline_oracle.h
check_PROGRAMS += tests/geom/region_test
check_PROGRAMS += tests/toolpath/area_test

libstages_a_SOURCES += \
	src/input/job/cut_keys.c src/input/job/cut_keys.h \
	src/input/job/height_map_file.c src/input/job/height_map_file.h \
	src/model/cut.c src/model/cut.h \
	src/model/height_map.c src/model/height_map.h \
	src/motion/leveling.c src/motion/leveling.h \
	src/motion/mill.c src/motion/mill.h \
	src/toolpath/cut/chain.c src/toolpath/cut/chain.h \
	src/toolpath/cut/cut.c src/toolpath/cut/cut.h \
	src/toolpath/cut/cutting.c src/toolpath/cut/cutting.h \
	src/toolpath/cut/drill.c \
	src/toolpath/cut/engrave.c \
	src/toolpath/cut/knife.c \
	src/toolpath/cut/laser.c \
	src/toolpath/cut/layer_rules.c src/toolpath/cut/layer_rules.h \
	src/toolpath/cut/nest.c src/toolpath/cut/nest.h \
	src/toolpath/cut/pocket.c \
	src/toolpath/cut/settle.c src/toolpath/cut/settle.h \
	src/toolpath/cut/tabs.c src/toolpath/cut/tabs.h \
	src/toolpath/cut/track.c src/toolpath/cut/track.h \
	src/toolpath/cut/walls.c src/toolpath/cut/walls.h \
	src/toolpath/cut/waste.c src/toolpath/cut/waste.h \
	src/toolpath/surface.c src/toolpath/surface.h

libtestsupport_a_SOURCES += tests/support/stock.c tests/support/stock.h
check_PROGRAMS += tests/cli/cut_test tests/cli/stock_test
benchmarks += tests/bench/area_bench
fuzzers += tests/fuzz/height_map_fuzz
