extends: [managed-risk/usd, managed-risk/conservative]
name: S&P 500 Managed Risk - Conservative
equity: {of: sp500-tr, calendar: XNYS}
