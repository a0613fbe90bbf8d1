# A door sign: raised letters in a shallow pocket, then a line of text and a border with a fine
# cutter. The machine pauses for the change of tool. Cut air first: see docs/cutting.md.
machine: cnc-3018
page: {size: [170, 80]}
layers:
  - name: background
    cut: {operation: pocket, tool: 1.5, depth: 1, step_down: 1, stepover: 60%, feed: 700mm/min}
    shapes:
      - rect: {at: [14, 30], size: [142, 36], radius: 6}
      - text: {string: STUDIO, at: [85, 37], size: 22, align: center, font: DejaVu Sans,
               letter_spacing: 3}
  - name: lettering
    cut: {operation: engrave, tool: 0.6, depth: 0.4, step_down: 0.4, feed: 400mm/min}
    shapes:
      - text: {string: please knock, at: [85, 17], size: 7, align: center, font: scripts}
      - rect: {at: [8, 8], size: [154, 64], radius: 10}
expect:
  within: [8, 8, 162, 72]
  max_duration: 16min
  max_pen_lifts: 61
  max_error_steps: 0.75
