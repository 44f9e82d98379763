extends: [managed-risk/usd, managed-risk/aggressive]
name: S&P Emerging Plus LargeMidCap Managed Risk - Aggressive
equity: emerging-plus-lmc-tr
