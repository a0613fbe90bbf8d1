machine: grbl
page: {size: a5, landscape: true}
shapes:
  - rect: {at: [10, 10], size: [190, 128], radius: 8}
  - circle: {center: [60, 90], radius: 1in}
  - ellipse: {center: [145, 90], radii: [40, 18], rotate: 30}
  - bezier: {points: [[25, 30], [190, 90], [20, 90], [185, 30]]}
  - path: "M 25 22 q 20 14 40 0 t 40 0 t 40 0 t 40 0"
expect: {bounds: [10, 10, 200, 138], pen_lifts: 5, max_error_steps: 0.75, max_duration: 35s}
