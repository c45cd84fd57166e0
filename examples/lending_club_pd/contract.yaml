format: 1
rows: {min: 10000}
columns:
  loan_amnt: {type: number, nullable: false, min: 500, max: 35000}
  term: {nullable: false, allowed: [36, 60]}
  int_rate: {type: number, nullable: false, min: 0, max: 0.4}
  annual_inc: {type: number, min: 0, max_null_share: 0.01}
  dti: {type: number, min: 0, max: 100}
  inq_last_6mths: {type: integer, min: 0, max_null_share: 0.01}
  pub_rec: {type: integer, min: 0, max_null_share: 0.01}
  revol_util: {type: number, min: 0, max: 1.5, max_null_share: 0.01}
  purpose: {nullable: false, pattern: "[a-z_]+"}
  issue_d: {type: date, nullable: false, min: 2007-01-01, max: 2011-12-31}
  loan_status: {nullable: false}
compare: [funded_amnt <= loan_amnt]
