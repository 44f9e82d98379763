extends: [managed-risk/usd, managed-risk/moderate]
name: S&P 500 Managed Risk - Moderate
equity: {of: sp500-tr, calendar: XNYS}
