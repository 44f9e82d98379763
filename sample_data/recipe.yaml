# The sample market. Every company, price and rate that it yields is invented.
# spcli/sample/recipe.py describes each key.

seed: 20241231
first_day: 2021-10-01
early_day: 2020-09-01 # leaves Ossiam 501 joint business days by March 2023
anchor_day: 2023-09-01
last_day: 2024-12-31

factors: {world: 0.13, country: 0.14, sector: 0.07, drift: 0.11, country_lag: 0.2}
lags: {asia: 0.6, oceania: 0.6, middle_east: 0.5, europe: 0.3, africa: 0.3}
episodes:
  - {first: 2020-09-02, last: 2021-12-31, gain: 0.24}
  - {first: 2022-01-03, last: 2022-10-12, gain: -0.24, turbulence: 1.7}
  - {first: 2022-10-13, last: 2024-07-16, gain: 0.34}
  - {first: 2024-07-17, last: 2024-08-07, gain: -0.09, turbulence: 2.2}
  # Carries India from 15% of the Ossiam index to over 18%, which forces a reweighting.
  - {first: 2023-10-02, last: 2024-01-05, gain: 0.5, country: IN}

sectors:
  Communication Services: {share: 5, risk: 0.95, noun: Telecom}
  Consumer Discretionary: {share: 11, risk: 1.15, noun: Retail}
  Consumer Staples: {share: 9, risk: 0.78, noun: Foods}
  Energy: {share: 5, risk: 1.25, noun: Petroleum}
  Financials: {share: 18, risk: 0.85, noun: Bank}
  Health Care: {share: 8, risk: 1.05, noun: Medical}
  Industrials: {share: 14, risk: 1.0, noun: Engineering}
  Information Technology: {share: 10, risk: 1.25, noun: Systems}
  Materials: {share: 9, risk: 1.1, noun: Minerals}
  Real Estate: {share: 6, risk: 0.95, noun: Properties}
  Utilities: {share: 5, risk: 0.72, noun: Power}

syllables:
  - [Al, Bel, Cor, Dav, El, Fen, Gal, Hal, Is, Jor, Kel, Lum, Mar, Nev, Or, Pel, Quil, Sol, Tal, Vel]
  - [a, e, i, o, u, ara, eli, ino, ova, uri, ade, esti, ima, olo, anti, ero]
  - [dor, via, mont, nex, ris, lan, tia, wick, ven, dal, mere, zar, lis, quen, thos, bry]

# Units per US dollar on the anchor day, volatility, and interest above the dollar's.
currencies:
  AED: [3.6725, 0, 0]
  ARS: [350, 0.1, 0.3]
  AUD: [1.55, 0.1, -0.005]
  BDT: [110, 0.03, 0.04]
  BGN: [1.81, 0.07, -0.015]
  BHD: [0.377, 0, 0]
  BRL: [4.95, 0.12, 0.06]
  BWP: [13.6, 0.08, 0.02]
  CAD: [1.36, 0.06, -0.003]
  CNY: [7.26, 0.04, -0.01]
  CZK: [22.3, 0.09, 0.01]
  EGP: [30.9, 0.1, 0.12]
  EUR: [0.925, 0.07, -0.015]
  GBP: [0.79, 0.08, -0.003]
  GHS: [11.4, 0.12, 0.14]
  HKD: [7.84, 0.002, 0]
  HUF: [355, 0.12, 0.05]
  ILS: [3.8, 0.08, -0.005]
  INR: [82.7, 0.03, 0.025]
  ISK: [132, 0.08, 0.025]
  JMD: [154, 0.04, 0.03]
  JOD: [0.709, 0, 0]
  JPY: [146, 0.1, -0.035]
  KES: [145, 0.05, 0.06]
  KRW: [1320, 0.08, -0.008]
  KWD: [0.308, 0.01, 0]
  KZT: [458, 0.09, 0.06]
  LKR: [320, 0.09, 0.07]
  MAD: [10.2, 0.05, -0.005]
  MUR: [45.4, 0.06, 0.01]
  MWK: [1090, 0.08, 0.12]
  MXN: [17.1, 0.08, 0.04]
  NAD: [18.8, 0.13, 0.035]
  NGN: [770, 0.14, 0.14]
  OMR: [0.385, 0, 0]
  PKR: [305, 0.08, 0.1]
  PLN: [4.13, 0.1, 0.015]
  QAR: [3.64, 0, 0]
  RON: [4.58, 0.07, 0.02]
  RWF: [1190, 0.02, 0.06]
  SAR: [3.75, 0, 0]
  SEK: [11, 0.1, -0.012]
  SGD: [1.35, 0.04, -0.008]
  THB: [35, 0.07, -0.015]
  TND: [3.1, 0.06, 0.04]
  TTD: [6.78, 0.01, 0]
  TWD: [31.9, 0.04, -0.02]
  TZS: [2500, 0.03, 0.03]
  UAH: [36.9, 0.06, 0.09]
  UGX: [3720, 0.04, 0.04]
  USD: [1, 0, 0]
  VND: [24100, 0.02, 0.01]
  XOF: [607, 0.07, -0.005]
  ZAR: [18.8, 0.13, 0.035]
  ZMW: [20.2, 0.14, 0.07]
sydney_fixings: [AUD, JPY, KRW, VND]

holidays:
  new_year: [01-01]
  good_friday: [2021-04-02, 2022-04-15, 2023-04-07, 2024-03-29]
  easter_monday: [2021-04-05, 2022-04-18, 2023-04-10, 2024-04-01]
  may_day: [05-01]
  christmas: [12-25]
  year_end: [12-31]
invented_holidays: 3

exchanges:
  BVMF: {currency: BRL, holidays: [new_year, good_friday, may_day, christmas, year_end]}
  DSMD: {currency: QAR}
  PFTS: {currency: UAH}
  RSEX: {currency: RWF, holidays: &plain [new_year, christmas]}
  XADS: {currency: AED}
  XAMM: {currency: JOD}
  XASX: {currency: AUD, holidays: &easter [new_year, good_friday, easter_monday, christmas]}
  XBAH: {currency: BHD}
  XBEY: {currency: USD, holidays: *plain}
  XBKK: {currency: THB, holidays: [new_year, year_end]}
  XBOT: {currency: BWP, holidays: *easter}
  XBRA: {currency: EUR, holidays: *easter}
  XBRV: {currency: XOF, holidays: *plain}
  XBSE: {currency: RON, holidays: *plain}
  XBUD: {currency: HUF, holidays: *easter}
  XBUE: {currency: ARS, holidays: &american [new_year, good_friday, christmas]}
  XBUL: {currency: BGN, holidays: *plain}
  XCAI: {currency: EGP}
  XCAS: {currency: MAD, holidays: [new_year, may_day]}
  XCOL: {currency: LKR, holidays: [christmas]}
  XCYS: {currency: EUR, holidays: *plain}
  XDAR: {currency: TZS, holidays: *easter}
  XDHA: {currency: BDT}
  XETR: {currency: EUR, holidays: &continental [new_year, good_friday, easter_monday, christmas, year_end]}
  XGHA: {currency: GHS, holidays: *easter}
  XGUA: {currency: USD, holidays: *american}
  XHEL: {currency: EUR, holidays: *continental}
  XHKG: {currency: HKD, holidays: *easter}
  XICE: {currency: ISK, holidays: *continental}
  XJAM: {currency: JMD, holidays: *easter}
  XJSE: {currency: ZAc, holidays: *easter}
  XKAR: {currency: PKR, holidays: [may_day, christmas]}
  XKAZ: {currency: KZT, holidays: [new_year]}
  XKOS: {currency: KRW, holidays: &korean [new_year, may_day, christmas, year_end]}
  XKRX: {currency: KRW, holidays: *korean}
  XKUW: {currency: KWF}
  XLIS: {currency: EUR, holidays: *easter}
  XLIT: {currency: EUR, holidays: &baltic [new_year, good_friday, easter_monday]}
  XLJU: {currency: EUR, holidays: *easter}
  XLON: {currency: GBp, holidays: *easter}
  XLUS: {currency: ZMW, holidays: *easter}
  XMAD: {currency: EUR, holidays: *easter}
  XMAU: {currency: MUR, holidays: *plain}
  XMEX: {currency: MXN, holidays: *american}
  XMIL: {currency: EUR, holidays: *continental}
  XMSW: {currency: MWK, holidays: *easter}
  XMUS: {currency: OMR}
  XNAI: {currency: KES, holidays: *easter}
  XNAM: {currency: NAD, holidays: *easter}
  XNAS: {currency: USD, holidays: *american}
  XNSA: {currency: NGN, holidays: *easter}
  XNSE: {currency: INR, holidays: [good_friday, christmas]}
  XNYS: {currency: USD, holidays: *american}
  XPAE: {currency: JOD}
  XPAR: {currency: EUR, holidays: *easter}
  XPRA: {currency: CZK, holidays: *easter}
  XPTY: {currency: USD, holidays: *american}
  XRIS: {currency: EUR, holidays: *baltic}
  XSAU: {currency: SAR}
  XSES: {currency: SGD, holidays: *american}
  XSHE: {currency: CNY, holidays: [new_year, may_day]}
  XSHG: {currency: CNY, holidays: [new_year, may_day]}
  XSTC: {currency: VND, holidays: [new_year, may_day]}
  XSTO: {currency: SEK, holidays: *continental}
  XTAE: {currency: ILA}
  XTAI: {currency: TWD, holidays: [new_year]}
  XTAL: {currency: EUR, holidays: *baltic}
  XTKS: {currency: JPY, holidays: [new_year, year_end]}
  XTRN: {currency: TTD, holidays: *easter}
  XTSE: {currency: CAD, holidays: *american}
  XTUN: {currency: TND, holidays: [new_year, may_day]}
  XUGA: {currency: UGX, holidays: *easter}
  XWAR: {currency: PLN, holidays: *continental}
  XZAG: {currency: EUR, holidays: *easter}

# Each line is a batch of listings. `size` is the median float capitalisation, in US$ millions.
pools:
  us:
    defaults: {size: 5500, spread: 1.35, turnover: 1.8, price: 60, iwf: 0.92, dividends: 4}
    batches:
      - {exchange: XNYS, count: 950}
      - {exchange: XNAS, count: 610, volatility: 0.27, beta: 1.1}
      - {exchange: XNYS, count: 5, second_listing_of: XNYS}
  europe:
    defaults: {size: 8000, spread: 1.0, turnover: 0.7, volatility: 0.21, beta: 0.9, iwf: 0.8}
    batches:
      - {exchange: XLON, count: 82, price: 10}
      - {exchange: XETR, count: 64}
      - {exchange: XPAR, count: 64}
      - {exchange: XMIL, count: 42, size: 5000}
      - {exchange: XMAD, count: 38, size: 5000}
      - {exchange: XLIS, count: 10, size: 3000}
      - {exchange: XSTO, count: 46, size: 4500}
      - {exchange: XHEL, count: 28, size: 2500}
      - {exchange: XMIL, count: 4, country: NL}
      - {exchange: XLON, count: 4, country: IE}
      - {exchange: XNYS, count: 2, country: IT, type: adr2}
      - {exchange: XNAS, count: 2, country: DK, type: adr3}
      - {exchange: XETR, count: 3, second_listing_of: XETR, type: preferred}
      - {exchange: XSTO, count: 3, second_listing_of: XSTO}
  pacific:
    defaults: {size: 4500, spread: 0.95, turnover: 0.8, volatility: 0.22, beta: 0.8, price: 8}
    batches:
      - {exchange: XTKS, count: 262, price: 20}
      - {exchange: XASX, count: 212, size: 2200, spread: 1.1}
      - {exchange: XASX, count: 6, country: NZ, size: 3000, volatility: 0.17}
      - {exchange: XHKG, count: 40}
      - {exchange: XSES, count: 22, volatility: 0.17}
  other-developed:
    defaults: {size: 8000, spread: 0.9, turnover: 0.8, volatility: 0.19, beta: 0.8}
    batches:
      - {exchange: XTSE, count: 52, dividends: 4}
      - {exchange: XTAE, count: 14, size: 3500, volatility: 0.25}
  emerging:
    defaults: {early: true, size: 3000, spread: 0.62, turnover: 0.75, beta: 0.7, price: 8, iwf: 0.55}
    batches:
      - {exchange: XSHG, count: 62, turnover: 2.5, volatility: 0.28, beta: 0.4, price: 3}
      - {exchange: XHKG, count: 105, country: CN, size: 3800, volatility: 0.28, price: 3}
      - {exchange: XNYS, count: 10, country: CN, type: adr3, volatility: 0.36}
      - {exchange: XNAS, count: 4, second_listing_of: XHKG, type: adr2}
      - {exchange: XNSE, count: 118, size: 3800, volatility: 0.16, beta: 0.35}
      - {exchange: XNYS, count: 4, country: IN, type: adr2, volatility: 0.2}
      - {exchange: XLON, count: 3, second_listing_of: XNSE, type: gdr, currency: USD}
      - {exchange: XTAI, count: 95, turnover: 1.3, volatility: 0.21}
      - {exchange: XKRX, count: 92, turnover: 1.2, price: 40}
      - {exchange: XKOS, count: 14, size: 1500, turnover: 2.5, volatility: 0.3}
      - {exchange: XKRX, count: 5, second_listing_of: XKRX, type: preferred}
      - {exchange: XBKK, count: 48, volatility: 0.2, beta: 0.5, price: 2}
      - {exchange: BVMF, count: 54, turnover: 1.4, volatility: 0.25}
      - {exchange: XNYS, count: 5, second_listing_of: BVMF, type: adr2}
      - {exchange: XMEX, count: 34, turnover: 0.9, volatility: 0.17, beta: 0.45}
      - {exchange: XNYS, count: 6, country: CL, type: adr3, turnover: 1.3, volatility: 0.18, beta: 0.5}
      - {exchange: XNYS, count: 3, country: MX, type: adr1, volatility: 0.17}
      - {exchange: XNYS, count: 3, country: PE, type: adr2, turnover: 1.3}
      - {exchange: XSAU, count: 92, size: 2200, spread: 0.8, volatility: 0.23, beta: 0.45}
      - {exchange: XADS, count: 22, turnover: 0.45, beta: 0.4, price: 2}
      - {exchange: DSMD, count: 18, size: 2400, turnover: 0.4, volatility: 0.2, beta: 0.4}
      - {exchange: XKUW, count: 18, size: 2000, turnover: 0.5, volatility: 0.2, beta: 0.4, price: 2}
      - {exchange: XCAI, count: 16, size: 1100, volatility: 0.3, beta: 0.3, price: 1}
      - {exchange: XJSE, count: 88, size: 2000, spread: 0.8}
      - {exchange: XWAR, count: 22}
      - {exchange: XPRA, count: 6, volatility: 0.19}
      - {exchange: XBUD, count: 6}
  china-domestic:
    defaults: {size: 700, spread: 1.0, turnover: 3, volatility: 0.3, beta: 0.4, price: 2, iwf: 0.45}
    batches:
      - {exchange: XSHE, count: 110}
      - {exchange: XSHE, count: 6, flags: st, size: 300, volatility: 0.2}
  johannesburg-foreign:
    batches:
      - {exchange: XJSE, count: 4, country: GB, size: 2500, volatility: 0.19}
  frontier:
    defaults: {size: 70, spread: 0.9, turnover: 0.06, trades: 0.7, beta: 0.2, price: 2, iwf: 0.45}
    batches:
      # Tier 1: a market of over US$ 20 billion
      - {exchange: XSTC, count: 80, size: 550, turnover: 0.9, trades: 1, foreign_room: true}
      - {exchange: XKAR, count: 40, size: 260, turnover: 0.27, trades: 1}
      - {exchange: XDHA, count: 36, size: 260, turnover: 0.12, trades: 1}
      - {exchange: XCAS, count: 32, size: 600, turnover: 0.12, trades: 1}
      - {exchange: XBSE, count: 26, size: 600, turnover: 0.16, trades: 1}
      - {exchange: XNSA, count: 24, size: 500, turnover: 0.1, trades: 1}
      - {exchange: XKAZ, count: 10, size: 500, turnover: 0.025, trades: 0.9}
      - {exchange: XLON, count: 4, country: KZ, type: gdr, currency: USD, size: 1500, turnover: 0.6, trades: 1}
      - {exchange: XBUE, count: 10, size: 500, turnover: 0.3, trades: 1, volatility: 0.35}
      - {exchange: XNYS, count: 9, country: AR, type: adr2, size: 1100, turnover: 1.2, trades: 1, volatility: 0.35}
      - {exchange: XNYS, count: 2, second_listing_of: XBUE, type: adr2, turnover: 1.2, trades: 1}
      # Tier 2: US$ 10 to 20 billion
      - {exchange: XICE, count: 18, size: 270, turnover: 0.35, trades: 1}
      - {exchange: XMUS, count: 22, size: 210, turnover: 0.15, trades: 1, foreign_room: true}
      - {exchange: XAMM, count: 22, size: 210, turnover: 0.1, trades: 0.97}
      - {exchange: XZAG, count: 16, size: 230, turnover: 0.08, trades: 0.95}
      - {exchange: XNAI, count: 20, size: 200, turnover: 0.1, trades: 1}
      - {exchange: XBAH, count: 16, size: 300, turnover: 0.032, trades: 0.85}
      # Tier 3
      - {exchange: XCOL, count: 22, turnover: 0.2, trades: 1}
      - {exchange: XTUN, count: 14, size: 110, turnover: 0.1, trades: 0.95}
      - {exchange: XMAU, count: 14, size: 110, trades: 0.9}
      - {exchange: XBRV, count: 12, size: 130, trades: 0.9}
      - {exchange: XLIT, count: 12, size: 120, turnover: 0.15, trades: 1}
      - {exchange: XLJU, count: 10, size: 200, turnover: 0.15, trades: 1}
      - {exchange: XCYS, count: 10, size: 120, turnover: 0.15, trades: 0.95}
      - {exchange: XTAL, count: 10, size: 140, turnover: 0.1, trades: 1}
      - {exchange: XBUL, count: 9}
      - {exchange: XRIS, count: 8}
      - {exchange: XBRA, count: 8}
      - {exchange: XGUA, count: 8, flags: no_realtime}
      - {exchange: XJAM, count: 9}
      - {exchange: XPTY, count: 8}
      - {exchange: XTRN, count: 8}
      - {exchange: XBOT, count: 8}
      - {exchange: XGHA, count: 9}
      - {exchange: XNAM, count: 8}
      - {exchange: XLUS, count: 8}
      - {exchange: XBEY, count: 7}
      - {exchange: XMSW, count: 7}
      - {exchange: XPAE, count: 8}
      - {exchange: RSEX, count: 7}
      - {exchange: XDAR, count: 8}
      - {exchange: XUGA, count: 7}
      - {exchange: PFTS, count: 7}
      # Listed abroad only
      - {exchange: XLON, count: 2, country: UA, size: 300, turnover: 0.8, trades: 1}
      - {exchange: XLON, count: 3, country: GE, size: 900, turnover: 0.8, trades: 1}
      - {exchange: XHKG, count: 3, country: KH, size: 700, turnover: 0.8, trades: 1}
      # Large and liquid, yet ineligible
      - {exchange: XSTC, count: 2, type: fund, size: 300, turnover: 0.9, trades: 1}
      - {exchange: XBSE, count: 2, type: fund, size: 600, turnover: 0.5, trades: 1}
      - {exchange: XKAR, count: 2, type: preferred_fixed, size: 200, turnover: 0.5, trades: 1}
      - {exchange: XDHA, count: 3, flags: no_realtime, size: 400, turnover: 0.6, trades: 1}
  offshore:
    defaults: {size: 900, spread: 0.9, turnover: 1.1, volatility: 0.32, price: 5}
    batches:
      - {exchange: XLON, count: 5, country: ZA}
      - {exchange: XLON, count: 4, country: NG}
      - {exchange: XLON, count: 3, country: EG}
      - {exchange: XLON, count: 3, country: GA}
      - {exchange: XTSE, count: 7, country: CD}
      - {exchange: XTSE, count: 6, country: ML}
      - {exchange: XASX, count: 5, country: GN}
      - {exchange: XASX, count: 4, country: GH}
      - {exchange: XASX, count: 3, country: SL}
      - {exchange: XNYS, count: 4, country: ZA}
      - {exchange: XNYS, count: 3, country: CG}
      - {exchange: XNYS, count: 3, country: KE}

# What befalls some securities, one thing each. `part` is a fraction of the previous close.
fates:
  - {kind: split, count: 80, ratio: 2}
  - {kind: split, count: 30, ratio: 5}
  - {kind: split, count: 25, ratio: 1.05}
  - {kind: split, count: 20, ratio: 0.1}
  - {kind: special_dividend, count: 90, part: 0.07}
  - {kind: rights, count: 60, ratio: 0.25, part: 0.7}
  - {kind: rights, count: 20, ratio: 0.2, part: 1.2}
  - {kind: spin_off, count: 40, ratio: 0.5, part: 0.2}
  - {kind: merger, count: 25, part: 1}
  - {kind: merger, count: 25, part: 0}
  - {kind: merger, count: 15, part: 0.4}
  - {kind: delisting, count: 20}
  - {kind: delisting, count: 12, part: 0.8}
  - {kind: delisting, count: 8, part: 0}
  - {kind: ipo, count: 100}
  - {kind: suspension, count: 20}
  - {kind: suspension, count: 12, pools: [emerging]}
  - {kind: sector_change, count: 25}
  - {kind: dollar_dividends, count: 40, pools: [europe, pacific, emerging]}
  - {kind: dollar_accounts, count: 20, pools: [europe, pacific]}
  - {kind: thin, count: 36, pools: [emerging, frontier, china-domestic]}
  - {kind: sticky, count: 16, pools: [emerging]}
  - {kind: zero_float, count: 10, pools: [europe, pacific, emerging]}
  - {kind: no_sector, count: 8}
  - {kind: no_shares, count: 8}
  - {kind: no_fundamentals, count: 12, pools: [us, europe, pacific]}

review_months: [3, 9]
screens: {shariah: 0.68, carbon: 0.72}

# `of` names pools, or universes further up.
universes:
  sp500: {of: [us], largest: 500}
  sp400: {of: [us], skip: 500, largest: 400}
  sp600: {of: [us], skip: 900, largest: 600}
  ifci: {of: [emerging], largest: 885, early: true}
  emerging-bmi: {of: [emerging], without: [KR]}
  emerging-plus-lmc: {of: [emerging], largest: 760}
  korea-bmi: {of: [emerging], countries: [KR]}
  china-a-domestic-bmi: {of: [emerging, china-domestic], exchanges: [XSHG, XSHE]}
  south-africa-bmi: {of: [emerging], countries: [ZA]}
  south-africa-composite: {of: [south-africa-bmi, johannesburg-foreign]}
  saudi-arabia: {of: [emerging], countries: [SA]}
  saudi-arabia-shariah: {of: [saudi-arabia], screen: shariah}
  gcc-composite: {of: [emerging, frontier], countries: [AE, BH, KW, OM, QA, SA]}
  gcc-composite-shariah: {of: [gcc-composite], screen: shariah}
  pan-arab-lmc:
    of: [emerging, frontier]
    countries: [AE, BH, EG, JO, KW, MA, OM, QA, SA, TN]
    largest: 200
  pan-arab-lmc-shariah: {of: [pan-arab-lmc], screen: shariah}
  europe-350: {of: [europe], largest: 350}
  europe-350-carbon-efficient-select: {of: [europe-350], screen: carbon}
  eurozone-bmi: {of: [europe], countries: [DE, ES, FI, FR, IE, IT, NL, PT]}
  nordic-bmi: {of: [europe], countries: [DK, FI, SE]}
  italy-bmi: {of: [europe], countries: [IT]}
  portugal-bmi: {of: [europe], countries: [PT]}
  spain-bmi: {of: [europe], countries: [ES]}
  japan-500: {of: [pacific], countries: [JP], largest: 250}
  asx-200: {of: [pacific], exchanges: [XASX], largest: 200}
  developed-ex-us-lmc: {of: [europe, pacific, other-developed, korea-bmi], largest: 900}
  developed-ex-us-korea-lmc: {of: [developed-ex-us-lmc], without: [KR]}
  epac-ex-korea-lmc: {of: [developed-ex-us-lmc], without: [CA, KR]}
  asia-pacific-lmc: {of: [developed-ex-us-lmc], countries: [AU, HK, JP, KR, NZ, SG]}
  developed-lmc: {of: [sp500, developed-ex-us-lmc]}
  global-lmc: {of: [developed-lmc, emerging-plus-lmc]}
  pan-asia-ex-nz-lmc: {of: [global-lmc], countries: [AU, CN, HK, IN, JP, KR, SG, TH, TW]}
  dj-islamic-world: {of: [global-lmc, sp400], screen: shariah}
  global-bmi: {of: [us, europe, pacific, other-developed, emerging]}
  frontier-listings: {of: [frontier], reviewed: false}
  africa-offshore: {of: [offshore]}

fundamentals: [sp500, sp400, sp600, developed-ex-us-lmc]

equity_series:
  sp500-tr: {universe: sp500}
  sp400-tr: {universe: sp400}
  sp600-tr: {universe: sp600}
  emerging-plus-lmc-tr: {universe: emerging-plus-lmc}
  epac-ex-korea-lmc-tr: {universe: epac-ex-korea-lmc}
  global-lmc-tr: {universe: global-lmc}
  asx-200-tr: {universe: asx-200, currency: AUD}
  global-ex-australia-lmc-tr: {universe: global-lmc, without: [AU]}
  ifci-AE: {universe: ifci, countries: [AE], currency: AED}
  ifci-BR: {universe: ifci, countries: [BR], currency: BRL}
  ifci-CL: {universe: ifci, countries: [CL]}
  ifci-CN: {universe: ifci, countries: [CN], currency: HKD}
  ifci-CZ: {universe: ifci, countries: [CZ], currency: CZK}
  ifci-EG: {universe: ifci, countries: [EG], currency: EGP}
  ifci-HU: {universe: ifci, countries: [HU], currency: HUF}
  ifci-IN: {universe: ifci, countries: [IN], currency: INR}
  ifci-KR: {universe: ifci, countries: [KR], currency: KRW}
  ifci-MX: {universe: ifci, countries: [MX], currency: MXN}
  ifci-PL: {universe: ifci, countries: [PL], currency: PLN}
  ifci-QA: {universe: ifci, countries: [QA], currency: QAR}
  ifci-SA: {universe: ifci, countries: [SA], currency: SAR}
  ifci-TH: {universe: ifci, countries: [TH], currency: THB}
  ifci-TW: {universe: ifci, countries: [TW], currency: TWD}
  ifci-ZA: {universe: ifci, countries: [ZA], currency: ZAR}
  # Kuwait has only the second choice of series, and Peru none at all.
  bmi-KW: {universe: emerging-bmi, countries: [KW], currency: KWD}

bond_series:
  us-aggregate-bond-tr: {exchange: XNYS, currency: USD, volatility: 0.05, drift: 0.02}
  au-fixed-interest-tr: {exchange: XASX, currency: AUD, volatility: 0.055, drift: 0.02}

rate_series:
  us-fed-funds:
    exchange: XNYS
    currency: USD
    steps: {2020-09-01: 0.1, 2022-04-01: 0.8, 2022-07-01: 2.3, 2022-11-01: 3.8, 2023-04-03: 5.1, 2024-10-01: 4.6}
  au-cash-rate:
    exchange: XASX
    currency: AUD
    steps: {2020-09-01: 0.2, 2022-06-01: 1.1, 2022-10-03: 2.8, 2023-06-01: 4.2}
