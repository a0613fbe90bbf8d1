# Unconfirmed: as for hp7475a.
version: 1
extends: hp7475a
description: HP 7475A with A3 paper
travel: [402, 274.6]
sheet: {size: [420, 297], offset: [-15, -10]}
start_gcode: PS0;
