libstages_a_SOURCES += \
	src/device/virtual/marlin/commands.c \
	src/device/virtual/marlin/model.h \
	src/device/virtual/marlin/motion.c \
	src/device/virtual/marlin/reports.c \
	src/device/virtual/marlin/settings.c src/device/virtual/marlin/settings.h \
	src/device/virtual/marlin/virtual_marlin.c src/device/virtual/marlin/virtual_marlin.h
