version: 1
extends: axidraw-v3
description: AxiDraw SE/A2
travel: [594, 432]
