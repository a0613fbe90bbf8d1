# A V-carved sign. The wide strokes get a flat floor, which a 2 mm cutter clears first; the machine
# then pauses for the V bit. Cut air first: see docs/cutting.md.
machine: cnc-3018
page: {size: [200, 100]}
layers:
  - name: name
    cut: {operation: vcarve, tool: 12, angle: 60, depth: 2.5, step_down: 2.5, feed: 600mm/min,
          floor: {tool: 2, step_down: 1.25}}
    shapes:
      - text: {string: Oak Inn, at: [100, 46], size: 26, align: center, font: DejaVu Serif Bold}
  - name: motto and border
    cut: {operation: vcarve, tool: 12, angle: 60, step_down: 2.5, feed: 600mm/min}
    shapes:
      - text: {string: ale & lodging, at: [100, 22], size: 12, align: center, font: DejaVu Serif}
      - rect: {at: [5, 5], size: [190, 90], radius: 12}
      - rect: {at: [7.5, 7.5], size: [185, 85], radius: 9.5}
      - polygon: [[18, 27], [28, 30], [38, 27], [28, 24]]
      - polygon: [[162, 27], [172, 30], [182, 27], [172, 24]]
expect:
  within: [5, 5, 195, 95]
  max_duration: 20min
  max_error_steps: 0.75
