extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P 500 Managed Risk - Moderate Aggressive
equity: {of: sp500-tr, calendar: XNYS}
