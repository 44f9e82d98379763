extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P 500 Managed Risk - Moderate Aggressive
equity: sp500-tr
