extends: [managed-risk/usd, managed-risk/moderate-conservative]
name: S&P Emerging Plus LargeMidCap Managed Risk - Moderate Conservative
equity: emerging-plus-lmc-tr
