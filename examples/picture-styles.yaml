# One picture in each tone style, and once more, lighter and with contours.
machine: axidraw-v3
page: {size: [260, 120]}
optimize: fast
layers:
  - width: 0.3
    shapes:
      - picture: {file: still-life.jpg, at: [5, 69], width: 60, style: stipple}
      - text: {string: stipple, at: [35, 63], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [68, 69], width: 60, style: tour}
      - text: {string: tour, at: [98, 63], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [131, 69], width: 60, style: hatch}
      - text: {string: hatch, at: [161, 63], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [194, 69], width: 60, style: hatch,
                  levels: 2, gamma: 1.6, edges: true}
      - text: {string: hatch with edges, at: [224, 63], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [5, 12], width: 60, style: squiggle}
      - text: {string: squiggle, at: [35, 6], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [68, 12], width: 60, style: spiral}
      - text: {string: spiral, at: [98, 6], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [131, 12], width: 60, style: sketch}
      - text: {string: sketch, at: [161, 6], size: 3, align: center}
      - picture: {file: still-life.jpg, at: [194, 12], width: 60, style: flow}
      - text: {string: flow, at: [224, 6], size: 3, align: center}
expect:
  within: [4, 4, 256, 115]
  max_error_steps: 0.75
