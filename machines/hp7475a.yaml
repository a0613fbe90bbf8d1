# The plotter unit is 0.02488 mm. Set the rear switches to 9600 baud, 8 bits and no parity.
# Unconfirmed: where the sheet lies, which is from vpype's table of devices; and the pen-up speed,
# the accelerations and the pen's delays, which only affect the time estimate.
version: 1
description: HP 7475A with A4 paper
controller: hpgl
travel: [274.6, 192]
sheet: {size: [297, 210], offset: [-10, -4]}
steps_per_mm: 40.193
draw: {speed: 381, acceleration: 19600}
move: {speed: 508, acceleration: 19600}
junction_deviation: 0.01
tolerance: 0.05
homing: true
pen: {lift: servo, up: 1, down: 0, up_delay: 20ms, down_delay: 40ms, carousel: 6}
serial: {baud: 9600, flow: poll}
start_gcode: PS4;
