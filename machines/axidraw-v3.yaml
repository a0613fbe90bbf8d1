# Park the carriage by hand in the top left corner before a plot. The limits are the defaults of the
# vendor's software. Pen heights are in percent, and the delays suit these two heights.
version: 1
description: AxiDraw V3 and SE/A4
controller: ebb
kinematics: corexy
travel: [300, 218]
origin: top-left
steps_per_mm: [80, 80]
max_step_rate: 25000
draw: {speed: 50.2, acceleration: 762}
move: {speed: 150.6, acceleration: 1143}
junction_deviation: 0.0508
tolerance: 0.04
pen: {lift: servo, servo: 1, up: 60, down: 30, up_delay: 130ms, down_delay: 146ms, lag: 45ms}
