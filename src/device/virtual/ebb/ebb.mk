libstages_a_SOURCES += \
	src/device/virtual/ebb/axis.c src/device/virtual/ebb/axis.h \
	src/device/virtual/ebb/commands.c \
	src/device/virtual/ebb/handlers.c src/device/virtual/ebb/handlers.h \
	src/device/virtual/ebb/mechanics.c src/device/virtual/ebb/mechanics.h \
	src/device/virtual/ebb/model.c src/device/virtual/ebb/model.h \
	src/device/virtual/ebb/parser.c \
	src/device/virtual/ebb/usb.c src/device/virtual/ebb/usb.h \
	src/device/virtual/ebb/virtual_ebb.c src/device/virtual/ebb/virtual_ebb.h
