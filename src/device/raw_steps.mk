# The controllers that take raw steps: the EBB and the Uno firmware.
libstages_a_SOURCES += \
	src/device/driver/ebb.c src/device/driver/ebb.h \
	src/device/driver/ebb_board.c src/device/driver/ebb_board.h \
	src/device/driver/ebb_line.c src/device/driver/ebb_line.h \
	src/device/driver/ebb_moves.c src/device/driver/ebb_moves.h \
	src/device/driver/ebb_settings.c src/device/driver/ebb_settings.h \
	src/device/driver/ebb_stream.c \
	src/device/driver/step_feed.c src/device/driver/step_feed.h \
	src/device/driver/uno.c src/device/driver/uno.h \
	src/device/driver/uno_line.c src/device/driver/uno_line.h \
	src/device/driver/uno_records.c src/device/driver/uno_records.h \
	src/device/virtual/ebb_axis.c src/device/virtual/ebb_axis.h \
	src/device/virtual/ebb_commands.c src/device/virtual/ebb_model.h \
	src/device/virtual/paper.h \
	src/device/virtual/steppers.c src/device/virtual/steppers.h \
	src/device/virtual/virtual_ebb.c src/device/virtual/virtual_ebb.h \
	src/device/virtual/virtual_uno.c src/device/virtual/virtual_uno.h

check_PROGRAMS += tests/device/ebb_test
