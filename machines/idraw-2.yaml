# The DrawCore board speaks GRBL. Its Z grows downward, and its X is the short side.
# Unconfirmed: the travel (this is the A3 model), the steps, the speeds, the origin corner and the
# direction of Y. Owners' reports differ, on arcs too. Check with "inkstep jog" before plotting.
version: 1
extends: grbl
description: iDraw 2.0 or iDraw H, A3, with a DrawCore board
travel: [297, 430]
arcs: false
pen: {up: 0.5, down: 5, z: {speed: 5000mm/min}}
