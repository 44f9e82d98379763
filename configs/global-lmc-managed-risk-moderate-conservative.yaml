extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P Global LargeMidCap Managed Risk - Moderate Conservative
equity: global-lmc-tr
