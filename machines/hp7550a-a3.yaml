# Unconfirmed: as for hp7550a.
version: 1
extends: hp7550a
description: HP 7550A with A3 paper
travel: [399.25, 271.75]
sheet: {size: [420, 297], offset: [-20, -12]}
