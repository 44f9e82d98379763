extends: low-volatility/family
schedule: {months: [2, 5, 8, 11]}
volatility: {sessions: 252}
screens:
  listed_for: {sessions: 252}
