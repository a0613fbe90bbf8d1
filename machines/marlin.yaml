# Arcs are off because Marlin may be built without them, and cuts them into 1 mm chords otherwise.
# "queue" is the firmware's BLOCK_BUFFER_SIZE; resuming is only safe if it is not too small.
# Unconfirmed: the travel, steps, speeds and heights are typical, not those of any one machine.
version: 1
description: Marlin plotter with the pen on a Z axis
controller: marlin
travel: [200, 200]
steps_per_mm: [80, 80, 400]
draw: {speed: 40, acceleration: 500}
move: {speed: 100, acceleration: 500}
junction_deviation: 0.08
arcs: false
queue: 16
pen: {lift: z, up: 2, down: 0, z: {speed: 5, acceleration: 100}}
