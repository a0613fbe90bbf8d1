libstages_a_SOURCES += \
	src/device/virtual/marlin/virtual_marlin.c src/device/virtual/marlin/virtual_marlin.h
