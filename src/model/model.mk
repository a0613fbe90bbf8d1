libstages_a_SOURCES += \
	src/model/carve.h \
	src/model/cut.c src/model/cut.h \
	src/model/drawing.c src/model/drawing.h \
	src/model/expectations.h \
	src/model/height_map.c src/model/height_map.h \
	src/model/job.c src/model/job.h \
	src/model/layer.h \
	src/model/layer_name.c src/model/layer_name.h \
	src/model/machine.c src/model/machine.h \
	src/model/mesh.c src/model/mesh.h \
	src/model/origin.h \
	src/model/solid.c src/model/solid.h \
	src/model/page.c src/model/page.h \
	src/model/pen_colors.h \
	src/model/picture.c src/model/picture.h \
	src/model/pixels.c src/model/pixels.h \
	src/model/pen_lift.c src/model/pen_lift.h \
	src/model/plan.c src/model/plan.h \
	src/model/scan.h \
	src/model/recent.c src/model/recent.h
