import Big from 'big.js';
import { formatMoney } from '#rental-contracts';

interface Period {
  from: string;
  to: string;
}

const DAY_MS = 86_400_000;

/** A date without a time is parsed as UTC, where every day is equally long. */
export function daysOf({ from, to }: Period): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

export function priceOf(booking: Period & { quantity: number }, dailyRate: string): string {
  return formatMoney(new Big(dailyRate).times(booking.quantity).times(daysOf(booking)));
}
