# A specimen sheet: every kind of curve, none of them cut into chords.
page: {size: a4, landscape: true, margin: 8}
layers:
  - name: curves
    color: black
    shapes:
      - translate: [40.5, 180]
        group:
          - line: [[-18, -16], [-9, 16], [0, -8], [9, 16], [18, -16]]
          - polygon: [[-5, -16], [5, -16], [0, -12]]
      - translate: [94.5, 180]
        group:
          - circle: {center: [0, 0], radius: 11}
          - arc: {center: [0, 0], radius: 17, from: -45, to: 225}
      - translate: [148.5, 180]
        group:
          - ellipse: {box: [[-18, -6], [18, 6]]}
          - ellipse: {center: [0, 0], radii: [18, 6], rotate: 60}
          - ellipse: {center: [0, 0], radii: [18, 6], rotate: 120, from: 20, to: 340}
      - translate: [202.5, 180]
        group:
          - bezier: {points: &arch [[-18, -9], [0, 18], [18, -9]], weights: [1, 8, 1]}
          - bezier: {points: *arch, weights: [1, 2.5, 1]}
          - bezier: {points: *arch, weights: [1, 1, 1]}
          - bezier: {points: *arch, weights: [1, 0.3, 1]}
          - bezier: {points: *arch, weights: [1, -0.2, 1]}
      - translate: [256.5, 180]
        group:
          - bezier: [[-18, 0], [32, 23], [-32, 23], [18, 0]]
          - bezier: [[-18, -17], [18, 3], [-18, 3], [18, -17]]
      - translate: [40.5, 132]
        group:
          - bezier: {points: &wave [[-18, 0], [-9, 18], [9, -18], [18, 0]], weights: [1, 1, 1, 1]}
          - bezier: {points: *wave, weights: [1, 100, 1, 1]}
          - bezier: {points: *wave, weights: [1, 0.01, 6, 1]}
          - bezier: {points: *wave, weights: [1, 5, 0.5, 1]}
      - translate: [94.5, 132]
        group:
          - bezier: {through: [[-18, -14], [-4, 16], [18, -2]]}
          - bezier: {through: [[-18, -14], [-6, 2], [6, -14], [18, -2]]}
      - translate: [148.5, 132]
        group:
          - spline: {points: &zigzag [[-18, -14], [-10, 16], [0, -10], [10, 16], [18, -14]]}
          - spline: {points: *zigzag, degree: 2}
      - translate: [202.5, 132]
        group:
          - spline: {through: *zigzag}
          - spline: {through: *zigzag, degree: 2, ends: open}
            scale: 0.6
      - translate: [256.5, 132]
        group:
          - spline: {through: &star [[0, 17], [-5, 5], [-17, 4], [-8, -4], [-11, -16], [0, -9], [11, -16], [8, -4], [17, 4], [5, 5]], closed: true}
          - spline: {points: *star, degree: 2, closed: true}
            scale: 0.6
      - translate: [40.5, 84]
        group:
          - nurbs:
              degree: 2
              points: [[0, -9], [15.588457, -9], [7.794229, 4.5], [0, 18], [-7.794229, 4.5], [-15.588457, -9], [0, -9]]
              weights: [1, 0.5, 1, 0.5, 1, 0.5, 1]
              knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 3]
          - nurbs: {degree: 5, points: [[-18, -16], [10, -18], [-40, 10], [0, 26], [40, 10], [-10, -18], [18, -16]]}
      - translate: [94.5, 84]
        group:
          - line: &noisy [[-18, -1.6], [-16.5, -0], [-15, 3.9], [-13.5, 4.3], [-12, 5.2], [-10.5, 8.1], [-9, 11.5], [-7.5, 10.5], [-6, 9.3], [-4.5, 4.6], [-3, 4.6], [-1.5, 0.9], [0, -2.1], [1.5, -4.8], [3, -6.4], [4.5, -3.9], [6, -5.9], [7.5, -6.9], [9, -7.2], [10.5, -10.5], [12, -8.8], [13.5, -5.4], [15, -2.9], [16.5, 0.1], [18, 2.6]]
            translate: [0, 6]
          - line: *noisy
            smooth: 10
            translate: [0, -6]
      - translate: [148.5, 84]
        group:
          - implicit: {equation: "(x^2 + y^2)^2 = 400 (x^2 - y^2)", window: &cell [[-20, -17], [20, 17]]}
      - translate: [202.5, 84]
        group:
          - implicit: {equation: "x^3 + y^3 = 30 x y", window: *cell}
      - translate: [256.5, 84]
        group:
          - implicit: {equation: "(x^2 + y^2 + 13 y)^2 = 169 (x^2 + y^2)", window: [[-20, -30], [20, 10]]}
            translate: [0, 11]
      - translate: [40.5, 36]
        group:
          - implicit: {equation: "(x^2 + y^2 - 289)^3 + 27 * 289 x^2 y^2 = 0", window: *cell}
      - translate: [94.5, 36]
        group:
          - implicit: {equation: "(x^2 - y^2)^2 = 1600", window: *cell}
      - translate: [148.5, 36]
        group:
          - implicit: {equation: "(x^2 + y^2)^2 - 392 (x^2 - y^2) = -100", window: *cell}
      - translate: [202.5, 36]
        group:
          - implicit: {equation: "(x^2 + y^2)^3 = 1800 x^2 y^2", window: *cell}
      - translate: [256.5, 36]
        group:
          - implicit: {equation: "(x^2 + y^2 - 1)^3 = x^2 y^3", window: [[-2, -2], [2, 2]]}
            scale: 15
  - name: labels
    color: navy
    shapes:
      - text: {string: "lines", at: [40.5, 156], size: 2.5, align: center}
      - text: {string: "circle, arc", at: [94.5, 156], size: 2.5, align: center}
      - text: {string: "ellipses", at: [148.5, 156], size: 2.5, align: center}
      - text: {string: "conics by weight", at: [202.5, 156], size: 2.5, align: center}
      - text: {string: "loop, cusp", at: [256.5, 156], size: 2.5, align: center}
      - text: {string: "rational cubics", at: [40.5, 108], size: 2.5, align: center}
      - text: {string: "Bézier through", at: [94.5, 108], size: 2.5, align: center}
      - text: {string: "spline, control", at: [148.5, 108], size: 2.5, align: center}
      - text: {string: "spline, through", at: [202.5, 108], size: 2.5, align: center}
      - text: {string: "periodic spline", at: [256.5, 108], size: 2.5, align: center}
      - text: {string: "NURBS, degree 2 and 5", at: [40.5, 60], size: 2.5, align: center}
      - text: {string: "smooth", at: [94.5, 60], size: 2.5, align: center}
      - text: {string: "lemniscate", at: [148.5, 60], size: 2.5, align: center}
      - text: {string: "folium", at: [202.5, 60], size: 2.5, align: center}
      - text: {string: "cardioid", at: [256.5, 60], size: 2.5, align: center}
      - text: {string: "astroid", at: [40.5, 12], size: 2.5, align: center}
      - text: {string: "hyperbolas", at: [94.5, 12], size: 2.5, align: center}
      - text: {string: "ovals, nearly touching", at: [148.5, 12], size: 2.5, align: center}
      - text: {string: "rose", at: [202.5, 12], size: 2.5, align: center}
      - text: {string: "heart", at: [256.5, 12], size: 2.5, align: center}
expect:
  within: [18, 11, 275, 198]
  max_duration: 5min
  max_pen_lifts: 393
  max_error_steps: 0.75
