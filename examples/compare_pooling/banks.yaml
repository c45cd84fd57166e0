format: 1
name: six-banks-pooling
purpose: Compares one plug-in LASSO for six simulated banks with one for each bank.
simulated: true
kind: pd
target: default
features: [utilisation, days_overdue, leverage, log_debt, firm_age, rate_spread]
model: {train: plugin_lasso, fixed_effects: [bank, area]}
challengers:
  - {name: per_segment, train: plugin_lasso, per_segment: bank, fixed_effects: area}
  - name: descriptive
    train: plugin_lasso
    fixed_effects: bank
    features: [utilisation, days_overdue, leverage, log_debt, firm_age, rate_spread, area_income, area_density]
  - {name: stepwise, train: linear, fixed_effects: [bank, area]}
date: month
horizon_months: 12
out_of_time_from: 2023-01-01
segments: [bank]
