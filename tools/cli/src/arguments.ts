import { InvalidArgumentError } from 'commander';
import { messageOf, toMilliseconds } from 'leasehold/core';

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text.trim())) throw new InvalidArgumentError('Write a whole number.');
  return Number(text);
}

export function commaList(text: string): string[] {
  return text
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);
}

export function milliseconds(text: string): number {
  try {
    return toMilliseconds(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
