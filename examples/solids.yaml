# Solids that need no file, in one view, so that they hide each other. The ring is an equation.
page: {size: a5, landscape: true, margin: 12, fit: true}
shapes:
  - solid:
      view: {azimuth: 28, elevation: 24, perspective: 28}
      shade: true
      parts:
        - {box: [150, 90, 6], move: [0, 0, -6]}
        - {box: 34, turn: 20, move: [-42, 16, 0]}
        - {sphere: {radius: 14}, move: [-42, 16, 34]}
        - {cone: {radius: 18, height: 66}, move: [8, 22, 0]}
        - {cylinder: {radius: 15, height: 40}, move: [50, 14, 0]}
        - {equation: (x^2 + y^2 + z^2 + 240)^2 = 1156 (x^2 + y^2), within: [25, 25, 8], move: [-8, -19, 7]}
expect:
  within: [12, 11.9, 198, 136.1]
  max_duration: 8min
  max_error_steps: 0.75
