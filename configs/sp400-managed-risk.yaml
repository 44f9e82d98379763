extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P 400 Managed Risk
equity: {of: sp400-tr, calendar: XNYS}
