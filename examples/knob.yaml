# A relief in a round recess: a flat cutter roughs it, and a ball cutter finishes it. The machine
# pauses for the change of tool. Cut air first: see docs/cutting.md.
machine: cnc-3018
page: {size: [80, 80]}
definitions:
  - &shapes
    - circle: {center: [40, 40], radius: 33}
    - solid:
        at: [13, 13]
        parts:
          - {cone: {radius: 27, top_radius: 22, height: 3}}
          - {sphere: {radius: 9}, stretch: [1, 1, 0.6], move: [0, 0, -2.4]}
          - {sphere: {radius: 5}, stretch: [4.2, 1, 0.7], move: [0, 0, -0.8], segments: 96}
          - {sphere: {radius: 5}, stretch: [4.2, 1, 0.7], move: [0, 0, -0.8], segments: 96, turn: 60}
          - {sphere: {radius: 5}, stretch: [4.2, 1, 0.7], move: [0, 0, -0.8], segments: 96, turn: 120}
layers:
  - name: roughing
    cut: {operation: relief, tool: 4, depth: 8.4, finishing: none, feed: 800mm/min}
    shapes: *shapes
  - name: finishing
    cut: {operation: relief, tool: 3, tip: ball, depth: 8.4, stepover: 15%, finishing: contours,
          feed: 900mm/min}
    shapes: *shapes
expect:
  within: [7, 7, 73, 73]
  max_duration: 40min
  max_error_steps: 0.75
