extends: [managed-risk/usd, managed-risk/moderate]
name: S&P 600 Managed Risk - Moderate
equity: {of: sp600-tr, calendar: XNYS}
