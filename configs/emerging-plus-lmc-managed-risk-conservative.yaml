extends: [managed-risk/usd, managed-risk/conservative]
name: S&P Emerging Plus LargeMidCap Managed Risk - Conservative
equity: emerging-plus-lmc-tr
