libstages_a_SOURCES += \
	src/input/mesh/mesh_file.c src/input/mesh/mesh_file.h \
	src/input/mesh/nurbs_surface.c \
	src/input/mesh/obj.c src/input/mesh/obj.h \
	src/input/mesh/polygons.c src/input/mesh/polygons.h \
	src/input/mesh/stl.c src/input/mesh/stl.h \
	src/input/mesh/surfaces.c src/input/mesh/surfaces.h \
	src/input/mesh/weld.c src/input/mesh/weld.h \
	src/input/mesh/words.c src/input/mesh/words.h \
	src/input/mesh/zero_surface.c

check_PROGRAMS += tests/input/mesh_test
fuzzers += tests/fuzz/mesh_fuzz
