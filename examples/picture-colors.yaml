# A picture mixed from four pens. The plot pauses for each, from the lightest to black.
machine: axidraw-v3
page: {size: [110, 85]}
optimize: fast
layers:
  - width: 0.4
    shapes:
      - picture:
          file: still-life.jpg
          at: [5, 5]
          width: 100
          style: flow
          colors: [gold, crimson, royalblue, black]
          edges: true
expect:
  within: [4, 4, 106, 81]
  max_duration: 15min
  max_error_steps: 0.75
