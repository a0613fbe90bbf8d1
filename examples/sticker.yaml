# A vinyl sticker, cut with a drag knife in place of the pen. Set `offset` from the blade's packet:
# with too little the corners come out round, and with too much they grow horns.
machine: grbl-servo
page: {size: [120, 100]}
layers:
  - name: vinyl
    cut: {operation: knife, offset: 0.25, overcut: 1, feed: 25}
    shapes:
      - rect: {at: [8, 8], size: [104, 84], radius: 10}
      - polygon: [[18, 42], [42, 80], [55, 60], [66, 74], [102, 42]]
      - polygon: [[42, 76], [34.5, 64], [39, 66.5], [42, 62], [45.5, 66], [49.5, 64.5]]
      - circle: {center: [90, 74], radius: 7}
      - text: {string: OUTSIDE, at: [60, 20], size: 14, align: center, font: DejaVu Sans}
expect:
  within: [7, 7, 113, 93]
  max_duration: 2min
  max_pen_lifts: 15
  max_error_steps: 0.75
