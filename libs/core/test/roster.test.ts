import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Roster } from '#core-internal';

test('a roster holds what a set would, also when a member is taken off again after its place was given away', () => {
  const steps = fc.array(fc.option(fc.nat(20)), { maxLength: 80 });
  const agrees = fc.property(steps, (removals) => {
    const [roster, set] = [new Roster<{ id: number }>(), new Set<number>()];
    const removers: (() => void)[] = [];
    for (const id of removals) {
      if (id === null || id >= removers.length) {
        set.add(removers.length);
        removers.push(roster.add({ id: removers.length }));
      } else {
        set.delete(id);
        removers[id]!();
      }
      expect(new Set(roster.list().map((member) => member.id))).toEqual(set);
      expect(roster.size).toBe(set.size);
    }
  });
  fc.assert(agrees, { seed: 1 });
});
