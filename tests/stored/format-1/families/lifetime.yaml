name: stored
kind: lifetime
id: loan_id
date: date
target: status
event:
- default
features:
- credit_score
- region
- has_guarantor
- ltv
lifetime:
  balance: balance
  origination: granted
  term_months: term_months
  interest_rate: interest_rate
  prepayment: status
  prepayment_event:
  - repaid
  months_past_due: months_past_due
  indexed:
    ltv: House prices
  macro:
    data: economy.csv
    factors:
    - Unemployment rate
    - House prices
    compare: []
  backtest:
    first: 2021-12
    every_months: 48
data: mortgages.parquet
