libstages_a_SOURCES += \
	src/device/virtual/grbl/model.c src/device/virtual/grbl/model.h \
	src/device/virtual/grbl/virtual_grbl.c src/device/virtual/grbl/virtual_grbl.h
