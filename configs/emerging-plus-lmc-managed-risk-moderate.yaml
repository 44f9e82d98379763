extends: [managed-risk/usd, managed-risk/moderate]
name: S&P Emerging Plus LargeMidCap Managed Risk - Moderate
equity: emerging-plus-lmc-tr
