format: 2
name: stored-scorecard
kind: pd
model:
  file: points_table.csv
  scaling: {points: 600.0, odds: 50.0, pdo: 20.0}
challengers:
- {name: logged, uri: model}
reasons: {baseline: best}
simulated: true
data: ../loans.csv.gz
target: default
date: granted
horizon_months: 12
out_of_time_from: '2023-01-01'
cut_off: 540.0
