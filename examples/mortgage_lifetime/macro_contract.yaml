format: 1
columns:
  Date: {type: date, nullable: false, unique: true}
  House Price Index (Level): {type: number, nullable: false, min: 1}
  Unemployment rate: {type: number, nullable: false, min: 1, max: 30}
  Real GDP growth: {type: number, nullable: false, min: -50, max: 50}
