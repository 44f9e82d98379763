extends: [managed-risk/usd, managed-risk/no-bonds]
name: S&P Emerging Plus LargeMidCap Managed Risk
equity: emerging-plus-lmc-tr
