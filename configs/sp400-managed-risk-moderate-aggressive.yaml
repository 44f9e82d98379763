extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P 400 Managed Risk - Moderate Aggressive
equity: sp400-tr
