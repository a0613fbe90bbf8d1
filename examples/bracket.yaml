# A motor bracket in 4 mm plywood. Cut air first: see docs/cutting.md.
# Z zero is the top of the stock. The three layers share one cutter, so there is no tool change.
machine: cnc-3018
page: {size: [110, 80]}
definitions:
  - &cutter {tool: 3.175, feed: 600mm/min, plunge: 180mm/min, spindle: 10000}
layers:
  - name: motor screws
    cut: {<<: *cutter, operation: drill, depth: 4.3, peck: 1.5}
    shapes:
      - point: [19.5, 24.5]
        repeat: {columns: 2, rows: 2, pitch: 31}
  - name: seat
    cut: {<<: *cutter, operation: pocket, depth: 2, step_down: 1, finish: 0.2}
    shapes:
      - circle: {center: [35, 40], radius: 11.2}
  - name: outline and holes
    cut:
      <<: *cutter
      operation: profile
      side: outside
      depth: 4.3
      step_down: 1.1
      tabs: {count: 4, width: 4, height: 1.5}
    shapes:
      - path: M 18 16 H 58 C 68 16 68 24 78 24 H 92 A 6 6 0 0 1 98 30 V 50 A 6 6 0 0 1 92 56 H 78
              C 68 56 68 64 58 64 H 18 A 7 7 0 0 1 11 57 V 23 A 7 7 0 0 1 18 16 Z
      - circle: {center: [35, 40], radius: 3}
      - rect: {at: [74, 30], size: [18, 5.5], radius: 2.75}
        repeat: {rows: 2, pitch: 14.5}
expect:
  within: [9, 14, 100, 66]
  max_duration: 6min
  max_pen_lifts: 21
  max_error_steps: 0.75
