extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P Global LargeMidCap Managed Risk
equity: global-lmc-tr
