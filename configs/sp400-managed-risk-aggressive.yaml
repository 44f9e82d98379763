extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P 400 Managed Risk - Aggressive
equity: {of: sp400-tr, calendar: XNYS}
