libstages_a_SOURCES += \
	src/device/virtual/block_feeder.h \
	src/device/virtual/cable.c src/device/virtual/cable.h \
	src/device/virtual/carriage.c src/device/virtual/carriage.h \
	src/device/virtual/emulator.c src/device/virtual/emulator.h \
	src/device/virtual/paper.h \
	src/device/virtual/dmpl_reader.c src/device/virtual/dmpl_reader.h \
	src/device/virtual/plate.c src/device/virtual/plate.h \
	src/device/virtual/steppers.c src/device/virtual/steppers.h \
	src/device/virtual/virtual_device.c src/device/virtual/virtual_device.h \
	src/device/virtual/virtual_hpgl.c src/device/virtual/virtual_hpgl.h \
	src/device/virtual/virtual_types.c \
	src/device/virtual/virtual_uno.c src/device/virtual/virtual_uno.h

check_PROGRAMS += tests/device/virtual_test
