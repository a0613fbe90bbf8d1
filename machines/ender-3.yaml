# Homing takes the nozzle down to the bed, so the pen needs a holder that gives way. Clamp the pen
# so that it presses lightly at Z 3: "inkstep pen down" goes there.
# Unconfirmed: the baud rate, the heights, and the travel, which is 235 mm less a margin for the
# pen's offset from the nozzle.
version: 1
extends: marlin
description: Creality Ender-3 with a pen beside the nozzle
travel: [220, 220]
homing: true
pen: {up: 5, down: 3}
