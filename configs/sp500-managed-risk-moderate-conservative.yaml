extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P 500 Managed Risk - Moderate Conservative
equity: {of: sp500-tr, calendar: XNYS}
