extends: [managed-risk/usd, managed-risk/moderate]
name: S&P 400 Managed Risk - Moderate
equity: {of: sp400-tr, calendar: XNYS}
