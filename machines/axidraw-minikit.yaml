version: 1
extends: axidraw-v3
description: AxiDraw MiniKit
travel: [160, 101.6]
