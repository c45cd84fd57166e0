# The rules of irb without those that only capital requirements call for, and without its citations.
extends: irb
keep_provisions: false
rules:
  long_run_average: null
  margin_too_thin: null
  low_default_portfolio: null
  rwa_understated: null
  rwa_overstated: null
  downturn: null
  lgd_in_default: null
  add_on: null
  irb_basics: null
  late_default:
    thresholds: {high: null, medium: {days_past_due: {above: 91}}}
  low_discount_rate: # the loan's own rate may be low, but is not nil
    thresholds:
      high: {value: {at_least: 0.15}, rate: {at_most: 0}}
      medium: {value: {at_least: 0.05}, rate: {at_most: 0}}
