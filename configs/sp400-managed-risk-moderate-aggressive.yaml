extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P 400 Managed Risk - Moderate Aggressive
equity: {of: sp400-tr, calendar: XNYS}
