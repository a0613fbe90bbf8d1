libstages_a_SOURCES += \
	src/device/virtual/ebb/axis.c src/device/virtual/ebb/axis.h \
	src/device/virtual/ebb/commands.c \
	src/device/virtual/ebb/model.h \
	src/device/virtual/ebb/virtual_ebb.c src/device/virtual/ebb/virtual_ebb.h
