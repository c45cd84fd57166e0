# The grades of a rating system.
rules:
  grades_reversed:
    title: Grades are out of order
    check: rating.monotonicity
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {p_value: {below: 0.001}, gap: {at_least: 0.30}}
      medium: {p_value: {below: 0.05}, gap: {at_least: 0.10}}
    provision: CRR Article 170
    recommendation: Check how rows are assigned to these grades; then reorder, merge or redefine them.
