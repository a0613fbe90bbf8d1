# A type specimen: single-stroke fonts with composed accents, and a hatched outline font.
page: {size: a5, landscape: true, margin: 10}
shapes:
  - text: {string: Grüße, at: [105, 108], size: 24, font: serif, bold: true, align: center}
    fill: {pattern: hatch, spacing: 0.6}
  - text:
      string: "„Zwölf Boxkämpfer jagen Viktor“\nPříliš žluťoučký kůň\nZażółć gęślą jaźń"
      at: [105, 88]
      size: 6
      font: timesr
      align: center
  - text: {string: "Voilà, déjà l’été…", at: [105, 46], size: 10, font: scripts, align: center}
  - text: {string: "Ø8 ±0.1 – 45° – 12 m² – 5 €", at: [105, 22], size: 5, align: center}
expect:
  within: [25, 21, 185, 134]
  max_duration: 5min
  max_pen_lifts: 370
  max_error_steps: 0.75
