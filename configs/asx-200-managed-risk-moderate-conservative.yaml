extends: [managed-risk/aud, managed-risk/moderate-conservative]
name: S&P/ASX 200 Managed Risk - Moderate Conservative
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
