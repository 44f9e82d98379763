extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P 500 Managed Risk - Aggressive
equity: sp500-tr
