# For cutters that take HP-GL on a serial line, such as those sold by USCutter and Vevor. X runs along
# the roll and Y across it. Set the origin, the speed and the force on the cutter's panel.
# Unconfirmed: all of it. The width is that of a 24 inch model, and the length an arbitrary one. Cut
# a 100 mm square to check steps_per_mm, and set serial as the panel has it.
version: 1
description: Vinyl cutter that takes HP-GL and never answers
controller: hpgl
travel: [3000, 600]
steps_per_mm: 40
draw: {speed: 100, acceleration: 2000}
move: {speed: 100, acceleration: 2000}
junction_deviation: 0.01
tolerance: 0.05
arcs: false
pen: {lift: servo, up: 1, down: 0, up_delay: 50ms, down_delay: 50ms}
hpgl: {one_way: true, line_breaks: false}
serial: {baud: 9600, flow: hardware}
