extends: [managed-risk/aud, managed-risk/moderate-conservative]
name: S&P Global Ex. Australia LargeMidCap Managed Risk - Moderate Conservative
equity: {of: global-ex-australia-lmc-tr, currency: AUD}
