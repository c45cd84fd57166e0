# The data and its samples.
rules:
  contract:
    title: The data breaks its contract
    check: data.contract
    required: true
    thresholds:
      high: {value: {above: 0}, inferred: {equals: false}}
      low: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Correct the rows at their source, or change the contract if the data is right.
  completeness:
    title: Rows could not be tested
    check: data.completeness
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {value: {at_least: 0.5}}
      medium: {value: {at_least: 0.05}}
      low: {value: {at_least: 0.001}}
    provision: CRR Article 174(b)
    recommendation: Complete the outcomes and scores, or show that the rows left out are like the others.
  event_values:
    title: Some defaults may count as good loans
    check: data.event_values
    kinds: [pd, rating]
    required: true
    thresholds:
      medium: {value: {above: 0}}
    provision: CRR Article 178
    recommendation: Add the value to the plan's 'event' if it means default.
  no_outcomes:
    title: The grades were not back-tested
    check: data.outcomes
    kinds: [rating]
    required: true
    thresholds:
      high: {value: {at_most: 0}}
    provision: CRR Article 185(b)
    recommendation: Name the defaults with 'target' or 'default_flag'.
  open_windows:
    title: Outcome windows are still open
    check: data.open_windows
    kinds: [pd, rating]
    required: true
    thresholds:
      medium: {value: {at_least: 0.05}, left_out: {equals: false}}
      low: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Leave these rows out by stating 'outcomes_until', and test them once their horizon has passed.
  not_representative:
    title: The development data is unlike today's portfolio
    check: data.representativeness
    kinds: [pd, rating, lgd, ead]
    thresholds:
      medium:
        - {lower: {above: 0.80}}
        - {outside_range: {at_least: 0.20}, p_value: {below: 0.01}}
      low:
        - {lower: {above: 0.65}}
        - {outside_range: {at_least: 0.05}, p_value: {below: 0.01}}
        - {mix_shift: {at_least: 0.20}, p_value: {below: 0.01}}
    provision: CRR Article 174(c)
    recommendation: Show that the model holds for the new business, or add a margin and redevelop on recent data.
  out_of_time:
    title: No out-of-time test
    check: data.out_of_time
    kinds: [pd, rating, lgd, ead]
    required: true
    when_not_applicable: medium
    provision: CRR Article 175(4)
    recommendation: Test the model on business written after its development period.
  open_workouts:
    title: Open workouts may flatter the results
    check: data.open_workouts
    kinds: [lgd]
    thresholds:
      medium: {value: {at_least: 0.30}}
      low:
        - {value: {at_least: 0.10}}
        - {value: {at_least: 0.05}, estimate_gap: {at_least: 0.03}, p_value: {below: 0.01}}
    provision: CRR Article 181(1)(a)-(b)
    recommendation: Estimate the open workouts' further recoveries, and include them in the long-run average.
  censoring:
    title: Censoring hides losses
    check: data.realised_loss
    kinds: [lgd, ead]
    thresholds:
      medium: {hidden_by_censoring: {at_least: 0.05}}
      low: {hidden_by_censoring: {at_least: 0.01}}
    provision: CRR Article 174(b)
    recommendation: Keep values above 100% unless they are errors in the data.
  panel_rows:
    title: Rows of the loan panel are in doubt
    check: data.panel
    kinds: lifetime
    required: true
    thresholds:
      high: {value: {at_least: 0.25}}
      medium: {value: {at_least: 0.02}}
      low: {value: {at_least: 0.001}}
    provision: CRR Article 174(b)
    recommendation: Export one row for each loan and period, each with its balance.
  panel_censoring:
    title: Many loans leave the panel with no outcome
    check: data.panel
    kinds: lifetime
    thresholds:
      medium: {censored_share: {at_least: 0.15}}
      low: {censored_share: {at_least: 0.05}}
    provision: CRR Article 174(b)
    recommendation: Record why each loan left, since a sale or a transfer to collections can hide a default.
