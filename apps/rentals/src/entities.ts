import { BookingSummary } from './views/booking-list.ts';

export const entities = [BookingSummary];
