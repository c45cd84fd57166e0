# Tiers and deadlines. Tier 1 is the most material.
default_tier: 2
tiers:
  1: {review_months: 12, max_age_days: 365}
  2: {review_months: 12, max_age_days: 450}
  3: {review_months: 12, max_age_days: 730}
due_days: {critical: 0, high: 90, medium: 180, low: 365}
