/** Each field that a column can hold, with the headers that name it, the likeliest first. */
const HEADERS = {
  date: 'date asofdate asof asat valuationdate pricedate pricingdate curvedate statementdate positiondate holdingsdate reportdate observationdate businessdate timeperiod newdate datum',
  portfolio: 'portfolio portfolioid',
  currency: 'marketcurrency localcurrency currency ccy currencycode curr währung devise',
  curve: 'curve curvename curveid',
  curveKind: 'curvekind kind curvetype ratetype',
  compounding: 'compounding',
  tenor:
    'tenor term maturity tenors maturityyears termyears years months maturitymonths termmonths tenoryears tenormonths laufzeit',
  rate: 'ratepct rate yield parrate paryield zerorate spotrate zeroyield spot zero par swaprate interestrate obsvalue value',
  instrument: 'instrument instrumentid cusip isin securityid identifier secid bondid assetid sedol id security bond',
  isin: 'isin isincode',
  name: 'name securityname description securitydescription holdings holding holdingname bezeichnung',
  assetClass: 'assetclass securitytype assettype instrumenttype type kind anlageklasse',
  couponType: 'coupontype ratetype',
  quantity:
    'originalface origface quantity parvalue par face facevalue faceamount paramount nominal nominalvalue nominalamount currentface sharespar sharesparvalue qty notional principal position nominale shares units contracts holding',
  marketValue: 'marketvalue mv marketval fairvalue value marktwert',
  price:
    'cleanprice priceclean price tradeprice closeprice closingprice close marketprice mid midprice lastprice pxlast last endofday kurs',
  coupon: 'couponpct coupon couponrate cpn interestrate rate kupon',
  maturity: 'maturity maturitydate matdate redemptiondate finalmaturity fälligkeit',
  frequency: 'frequency couponfrequency paymentfrequency freq paymentsayear paymentsperyear',
  dayCount: 'daycount daycountconvention daycountbasis',
  accrualStart: 'accrualstart accrualdate dateddate',
  firstCoupon: 'firstcoupon firstcoupondate',
  callDate: 'calldate nextcalldate firstcalldate putdate callable',
  issuer: 'issuer issuername',
  sector: 'sector sektor',
  rating: 'rating creditrating',
  tradeId: 'tradeid tradereference traderef tradeno tradenumber transactionid dealid ticket reference ref',
  tradeDate: 'tradedate dealdate transactiondate executiondate',
  settleDate: 'settledate settlementdate settlement valuedate',
  side: 'side buysell bs direction action transactiontype tradetype',
  fees: 'fees fee commission commissions',
  upfront: 'upfront',
  status: 'status tradestatus',
  proposal: 'proposal',
  when: 'paymentdate cashflowdate duedate paydate date yearto yearending yearend periodending datum year calendaryear paymentyear projectionyear jahr term termyears years t time tenor month months quarter period',
  block: 'block product lineofbusiness lob segment',
  amount:
    'amount cashflow cashflows liability liabilities liabilitycashflow payment payments netcashflow outflow betrag',
  spreadBp: 'spreadbp spreadbps',
  origin: 'accidentyear originyear origin underwritingyear policyyear ay lossyear',
  development:
    'calendaryear developmentyear development developmentlag devlag dev devyear lag developmentmonths age valuationyear',
  paid: 'paidclaims paid cumulativepaid cumpaidloss paidloss paidlosses incrementalpaid values amount',
  age: 'age x currentage attainedage exactage',
  qx: 'qx q mortalityrate deathprobability probabilityofdeath mortality',
  year: 'year calendaryear',
  sex: 'sex gender',
  birthDate: 'birthdate dateofbirth dob born',
  annuity:
    'annualamount annualpension annualbenefit annualannuity annualpayment annualincome monthlyamount monthlypension monthlybenefit monthlypayment annuity pension benefit amount payment',
  lives: 'lives count',
  startAge: 'startage retirementage deferredtoage',
  escalation: 'escalationpct escalation increase indexation cola',
};

export type Field = keyof typeof HEADERS;
export const FIELDS = Object.keys(HEADERS) as Field[];

export const headersOf = (field: Field): string[] => HEADERS[field].split(' ');

export const keyOf = (header: string): string => header.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** A header without its units: "Par value (USD 000s)" is "par value". */
export function withoutUnits(header: string): string {
  return header
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace(/\([^()]*\)|\[[^[\]]*]|[$€£¥] ?(bn|mm?|k|'?000s?)\b|['’]000s?/g, ' ')
    .replace(/\b(in )?(usd|eur|gbp|chf|pct|percent|bps?|thousands?|millions?|billions?|bn|mn|000s)\b/g, ' ')
    .replace(/ +/g, ' ')
    .trim();
}
