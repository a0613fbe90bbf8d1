# Hills at sunset. Each shape hides what was painted before it, so every one can be drawn whole.
page: {size: a5, landscape: true, margin: 12, clip: true}
layers:
  - name: sun
    color: darkorange
    hide: true
    shapes:
      - rect: {at: [0, 60], size: [210, 90]}
        fill: {angle: 0, spacing: 3, link: false, outline: false}
      - circle: {center: [135, 92], radius: 30}
        fill: {pattern: concentric, spacing: 1.2, link: false}
  - name: land
    pen: 2
    color: darkslateblue
    hide: true
    shapes:
      - polygon: [[0, 70], [30, 104], [48, 88], [72, 118], [112, 76], [150, 88], [210, 66],
                  [210, 0], [0, 0]]
        fill: {angle: 70, spacing: 2}
      - path: M 0 52 C 50 95 90 40 130 58 S 190 80 210 70 V 0 H 0 Z
        fill: {pattern: cross-hatch, angle: 20, spacing: 1.6, link: false}
      - path: M -40 60 L 0 50 C 40 30 70 62 120 42 S 180 28 210 44 L 250 64 V -40 H -40 Z
        fill: {pattern: concentric, spacing: 1.5, link: false}
      - rect: {at: [134, 16], size: [58, 18], radius: 3}
        fill: none
      - text: {string: DUSK, at: [163, 20], size: 10, align: center, font: DejaVu Sans,
               letter_spacing: 1.5}
        fill: {spacing: 0.3}
expect:
  within: [12, 12, 198, 134]
  max_duration: 9min
  max_pen_lifts: 380
  max_error_steps: 0.75
