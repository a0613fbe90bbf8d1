libstages_a_SOURCES += \
	src/device/virtual/grbl/alarms.c \
	src/device/virtual/grbl/buffer.c \
	src/device/virtual/grbl/commands.c \
	src/device/virtual/grbl/effects.c \
	src/device/virtual/grbl/fluidnc_commands.c \
	src/device/virtual/grbl/holds.c \
	src/device/virtual/grbl/home.c \
	src/device/virtual/grbl/homing.c \
	src/device/virtual/grbl/limit_switches.c \
	src/device/virtual/grbl/lines.c \
	src/device/virtual/grbl/model.h \
	src/device/virtual/grbl/outputs.c \
	src/device/virtual/grbl/probing.c \
	src/device/virtual/grbl/queries.c \
	src/device/virtual/grbl/real_time.c \
	src/device/virtual/grbl/replies.c src/device/virtual/grbl/replies.h \
	src/device/virtual/grbl/restarts.c \
	src/device/virtual/grbl/settings.c src/device/virtual/grbl/settings.h \
	src/device/virtual/grbl/status_report.c \
	src/device/virtual/grbl/virtual_grbl.c src/device/virtual/grbl/virtual_grbl.h \
	src/device/virtual/grbl/words.c

check_PROGRAMS += tests/device/grbl_model_test
