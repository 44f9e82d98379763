extends: [managed-risk/aud, managed-risk/moderate]
name: S&P/ASX 200 Managed Risk - Moderate
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
