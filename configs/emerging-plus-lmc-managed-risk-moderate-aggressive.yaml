extends: [managed-risk/usd, managed-risk/moderate-aggressive]
name: S&P Emerging Plus LargeMidCap Managed Risk - Moderate Aggressive
equity: emerging-plus-lmc-tr
