extends: [managed-risk/aud, managed-risk/moderate-aggressive]
name: S&P Global Ex. Australia LargeMidCap Managed Risk - Moderate Aggressive
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
