extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P 400 Managed Risk - Moderate Conservative
equity: {of: sp400-tr, calendar: XNYS}
