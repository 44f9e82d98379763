extends: [managed-risk/usd, managed-risk/conservative]
name: S&P 400 Managed Risk - Conservative
equity: {of: sp400-tr, calendar: XNYS}
