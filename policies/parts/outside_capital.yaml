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
