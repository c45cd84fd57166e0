format: 2
name: stored-scorecard
kind: pd
simulated: true
data: ../loans.csv.gz
target: default
model: {file: points_table.csv, scaling: {points: 600, odds: 50, pdo: 20}}
challengers: {uri: model, name: logged}
cut_off: 540
reasons: {baseline: best}
date: granted
horizon_months: 12
out_of_time_from: 2023-01-01
