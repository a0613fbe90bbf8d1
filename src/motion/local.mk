libstages_a_SOURCES += src/motion/kinematics.c src/motion/kinematics.h
