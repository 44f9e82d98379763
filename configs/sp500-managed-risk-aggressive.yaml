extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P 500 Managed Risk - Aggressive
equity: {of: sp500-tr, calendar: XNYS}
