# The plotter unit is 0.025 mm, unlike the 7475A's. The plotter senses the size of its paper.
# Unconfirmed: the unit, the sheet's place (vpype's), and the speeds and delays taken from hp7475a.
version: 1
extends: hp7475a
description: HP 7550A with A4 paper
travel: [271.75, 190]
sheet: {size: [297, 210], offset: [-12, -4]}
steps_per_mm: 40
pen: {carousel: 8}
start_gcode:
