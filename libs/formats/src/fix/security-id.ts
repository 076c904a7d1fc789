/** The ISIN of a CUSIP issued in a country: ISO 6166's check digit is Luhn's, over letters written as 10 to 35. */
function isinOf(country: string, cusip: string): string {
  const digits = (country + cusip).replace(/[A-Z]/g, (letter) => String(parseInt(letter, 36)));
  let sum = 0;
  for (let fromRight = 0; fromRight < digits.length; fromRight++) {
    const weighted = Number(digits[digits.length - 1 - fromRight]) * (fromRight % 2 === 0 ? 2 : 1);
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return `${country}${cusip}${(10 - (sum % 10)) % 10}`;
}

const CUSIP_COUNTRIES = ['US', 'CA'];

/** An id, then the other names of the same security: a CUSIP's ISINs, or the CUSIP inside an ISIN. */
export function namesOfSecurity(id: string): string[] {
  if (/^[0-9A-Z]{9}$/.test(id)) return [id, ...CUSIP_COUNTRIES.map((country) => isinOf(country, id))];
  const [country, cusip] = [id.slice(0, 2), id.slice(2, 11)];
  return CUSIP_COUNTRIES.includes(country) && isinOf(country, cusip) === id ? [id, cusip] : [id];
}
