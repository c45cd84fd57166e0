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
  scale_understated:
    title: The master scale's PDs are too low
    check: rating.backtest
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds: # the model's own PDs are judged by pd_understated
      high:
        scale_apart: {equals: true}
        p_value: {below: 0.001}
        understatement: {at_least: 0.17}
        within_cycle: {equals: false}
      medium:
        - {scale_apart: {equals: true}, p_value: {below: 0.05}, understatement: {at_least: 0.10}}
        - {scale_apart: {equals: true}, p_worst: {below: 0.01}, worst_understatement: {at_least: 0.20}}
    provision: CRR Article 185(b)
    recommendation: Raise the PDs of these grades, or move their borrowers to worse ones.
  scale_overstated:
    title: The master scale's PDs are far too high
    check: rating.backtest
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds: # an understatement of -400% is a PD of five times the default rate
      high: {scale_apart: {equals: true}, p_value: {above: 0.9999999}, understatement: {at_most: -4}}
      medium: {scale_apart: {equals: true}, p_value: {above: 0.9995}, understatement: {at_most: -2}}
    provision: CRR Article 185(b)
    recommendation: Check that the scale is this portfolio's, and that its PDs are fractions for the same horizon.
  grades_understated_over_years:
    title: A grade's PD is understated over the years
    check: rating.backtest_years
    kinds: [pd, rating]
    thresholds:
      medium: {p_value: {below: 0.001}, worst_understatement: {at_least: 0.20}}
      low: {p_value: {below: 0.05}, worst_understatement: {at_least: 0.10}}
    provision: CRR Article 185(b)
    recommendation: Raise the PDs of these grades; the gap persists from year to year.
  grades_alike:
    title: Neighbouring grades carry the same risk
    check: rating.heterogeneity
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      low: {alike: {above: 0}}
    provision: CRR Article 170
    recommendation: Merge these grades, or move the limit between them.
  grades_mixed:
    title: A grade mixes unlike risks
    check: rating.homogeneity
    kinds: [pd, rating]
    thresholds:
      low: {value: {above: 0}, p_value: {below: 0.01}}
    provision: CRR Article 170
    recommendation: Split the grade, or add the driver that divides it.
  concentration:
    title: Rows are concentrated in few grades
    check: rating.concentration
    kinds: [pd, rating]
    required: true
    thresholds:
      medium:
        - {latest: {equals: true}, squared_shares: {above: 0.50}}
        - {latest: {equals: true}, p_value: {below: 0.05}, rise: {at_least: 0.10}}
      low: {latest: {equals: true}, squared_shares: {above: 0.30}}
    provision: CRR Article 170
    recommendation: Divide the largest grades, or show that their borrowers carry the same risk.
  grades_jump:
    title: Ratings jump far
    check: rating.migration
    kinds: [pd, rating]
    thresholds:
      medium: {jumps: {at_least: 0.25}, rated_again: {at_least: 100}}
      low: {jumps: {at_least: 0.10}, rated_again: {at_least: 100}}
    provision: CRR Article 174(d)
    recommendation: Find which inputs or overrides cause the long moves.
  migration_irregular:
    title: Long moves are more common than short ones
    check: rating.migration_stability
    kinds: [pd, rating]
    thresholds:
      medium: {p_value: {below: 0.001}, gap: {at_least: 0.10}}
      low: {p_value: {below: 0.01}, gap: {at_least: 0.02}}
    provision: CRR Article 174(d)
    recommendation: Look for a rule or a recalibration that moves customers to one grade, or a grade that is too narrow.
  overrides:
    title: Overrides are frequent or harmful
    check: rating.overrides
    kinds: [pd, rating]
    thresholds:
      medium:
        - {latest: {equals: true}, lower: {above: 0.20}}
        - {p_value: {below: 0.01}, auc_gain: {below: -0.01}}
      low: {latest: {equals: true}, lower: {above: 0.10}}
    provision: CRR Article 172(3)
    recommendation: Review the reasons given. Build recurring ones into the model, and stop those that do harm.
