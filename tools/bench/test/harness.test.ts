import { describe, expect, it } from 'vitest';
import { compare } from '../src/harness/compare.ts';
import { drive } from '../src/harness/drive.ts';
import { formatReport } from '../src/harness/format-report.ts';
import { judge } from '../src/harness/result.ts';
import { median, percentile, spread } from '../src/harness/statistics.ts';

describe('the benchmark harness', () => {
  it('interpolates percentiles', () => {
    expect(median([4, 1, 3, 2])).toBe(2.5);
    expect(percentile([10, 20, 30], 1)).toBe(30);
    expect(spread([80, 90, 100, 110, 120])).toBeCloseTo(0.1);
  });

  it('rotates the order, drops the warm-up, and judges the median of the ratios', async () => {
    const order: string[] = [];
    const scripted = (name: string, figures: number[]) => ({ round: async () => (order.push(name), figures.shift()!) });
    const contenders = { a: scripted('a', [1, 100, 200, 400]), b: scripted('b', [9999, 80, 160, 400]) };
    const results = await compare({ name: 'Reads', contenders, targets: { b: 0.9 }, rounds: 3 }, false);
    expect(order.join('')).toBe('abbaabba');
    expect(results[1]).toMatchObject({ value: 160, ratio: 0.8, met: false });
    expect(formatReport({ suite: 'demo', results })).toMatch(/b +160 ops\/s .* 80% +>= 90% MISSED/);
  });

  it('never counts a figure that is not a number as met', () => {
    expect(judge({ name: 'Lag', value: median([]), unit: 'ms' }, { atMost: 5 }).met).toBe(false);
  });

  it('fails a round in which an operation fails', async () => {
    await expect(drive(() => Promise.reject(new Error('broken')), 4, 60_000)).rejects.toThrow('broken');
  });
});
