extends: [managed-risk/usd, managed-risk/conservative]
name: S&P 500 Managed Risk - Conservative
equity: sp500-tr
