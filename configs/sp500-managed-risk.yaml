extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P 500 Managed Risk
equity: {of: sp500-tr, calendar: XNYS}
