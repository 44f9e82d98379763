extends: [managed-risk/usd, managed-risk/conservative]
name: S&P 600 Managed Risk - Conservative
equity: {of: sp600-tr, calendar: XNYS}
