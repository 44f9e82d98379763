# Today's frontier markets.
screens:
  countries:
    include: [
      AR, EC, JM, PA, TT,
      BG, HR, CY, EE, IS, LV, LT, RO, SK, SI,
      BH, BW, CI, GH, JO, KZ, KE, MU, MA, NA, OM, TN, ZM,
      BD, PK, LK, VN,
    ]
