# Connect by USB, or over the network with --port tcp:fluidnc.local:23.
# Unconfirmed: everything taken from grbl. Compare it with the axes in your config.yaml.
version: 1
extends: grbl
description: FluidNC plotter with the pen on a Z axis
