import type Big from 'big.js';

/** At least two decimals, and more where the amount has them: nothing is ever rounded. */
export function formatMoney(amount: Big): string {
  return amount.round(2).eq(amount) ? amount.toFixed(2) : amount.toFixed();
}
