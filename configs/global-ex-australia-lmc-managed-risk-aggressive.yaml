extends: [managed-risk/aud, managed-risk/aggressive]
name: S&P Global Ex. Australia LargeMidCap Managed Risk - Aggressive
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
