# The export repeats a few rows exactly. The panel check counts them, so they are no breach here.
format: 1
rows: {min: 10000}
columns:
  id: {nullable: false}
  time: {type: integer, nullable: false, min: 1}
  orig_time: {type: integer, nullable: false}
  mat_time: {type: integer, nullable: false}
  balance_time: {type: number, nullable: false, min: 0}
  interest_rate_time: {type: number, nullable: false, min: 0, max: 40}
  LTV_time: {type: number, min: 0, max_null_share: 0.01}
  FICO_orig_time: {type: integer, nullable: false, min: 300, max: 850}
  default_time: {nullable: false, allowed: [0, 1]}
  payoff_time: {nullable: false, allowed: [0, 1]}
compare: [orig_time <= time, orig_time <= mat_time] # one loan starts and ends within a quarter
