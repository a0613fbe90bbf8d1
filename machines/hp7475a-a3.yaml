# Unconfirmed: as for hp7475a.
version: 1
extends: hp7475a
description: HP 7475A with A3 paper
travel: [402, 274.6]
start_gcode: PS0;
