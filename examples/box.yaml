# An open box of 84 x 60 x 36 mm with finger joints, in 4 mm plywood. Cut air first: see
# docs/cutting.md. Measure your plywood: the fingers are 4 mm long. The allowance sets the fit.
machine: cnc-3018
page: {size: [200, 155]}
tools:
  flat: {diameter: 1/8in, feed: 600mm/min, plunge: 180mm/min, spindle: 10000, step_down: 1.5}
definitions:
  - &panels
    - path: M 0 0 h 12 v 4 h 12 v -4 h 12 v 4 h 12 v -4 h 12 v 4 h 12 v -4 h 12
            v 12 h -4 v 12 h 4 v 12 H 0 v -12 h 4 v -12 h -4 Z
      translate: [10, 10]
      repeat: {columns: 2, gap: 7}
    - group:
        - path: M 4 0 h 8 v 4 h 12 v -4 h 12 v 4 h 12 v -4 h 8
                v 12 h 4 v 12 h -4 v 12 H 4 v -12 h -4 v -12 h 4 Z
        - rect: {at: [18, 22], size: [24, 8], radius: 4}
      translate: [101, 53]
      repeat: {rows: 2, gap: 7}
    - path: M 4 4 h 8 v -4 h 12 v 4 h 12 v -4 h 12 v 4 h 12 v -4 h 12 v 4 h 8
            v 8 h 4 v 12 h -4 v 12 h 4 v 12 h -4 v 8
            h -8 v 4 h -12 v -4 h -12 v 4 h -12 v -4 h -12 v 4 h -12 v -4 h -8
            v -8 h -4 v -12 h 4 v -12 h -4 v -12 h 4 Z
      translate: [10, 57]
    - circle: {center: [32, 87], radius: 1.6}
      repeat: {columns: 3, pitch: 20}
  - &vents {kind: circles, under: 4}
layers:
  - name: vents
    cut: {operation: drill, tool: flat, depth: 4.3, only: *vents}
    shapes: *panels
  - name: panels
    cut:
      operation: profile
      tool: flat
      depth: 4.3
      except: *vents
      allowance: -0.05
      dogbones: true
      tabs: {count: 4, width: 3}
    shapes: *panels
expect:
  within: [8, 8, 187, 134]
  max_duration: 20min
