extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P Global LargeMidCap Managed Risk - Moderate Aggressive
equity: global-lmc-tr
