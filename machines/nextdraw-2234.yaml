# The jerks are the vendor's for this size.
version: 1
extends: nextdraw-8511
description: NextDraw 2234
travel: [864, 594]
draw: {acceleration: 2663, jerk: 128500}
move: {acceleration: 4804, jerk: 139300}
