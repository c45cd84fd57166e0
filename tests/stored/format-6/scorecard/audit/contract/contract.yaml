format: 1
columns:
  income: {type: number, max_null_share: 0.01, min: 0.0, max: 290000.0}
  utilisation: {type: number, max_null_share: 0.01, min: 0.0, max: 1.93}
  months_employed: {type: number, max_null_share: 0.09, min: -360.0, max: 700.0}
  product:
    type: text
    max_null_share: 0.01
    allowed: [car loan, credit card, personal loan]
