extends: [managed-risk/aud, managed-risk/moderate-aggressive]
name: S&P/ASX 200 Managed Risk - Moderate Aggressive
equity: {of: asx-200-tr, currency: AUD, calendar: XASX}
