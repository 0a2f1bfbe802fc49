// What a query means, written with arrays and no knowledge of the SQL that the product makes.

export interface Table {
  rows: object[];
  /** For each field, a function that gives a value a rank by which to compare it. */
  ranks: Record<string, (value) => number | bigint | string>;
  relations: Record<string, { table: string; many: boolean; joins(near, far): boolean }>;
}

export class MemoryModel {
  readonly #tables: Record<string, Table>;

  constructor(tables: Record<string, Table>) {
    this.#tables = tables;
  }

  find(table: string, { filter = {}, sort = [], include = [] }) {
    const keys = sort.map((key: string) => ({ path: key.replace('-', '').split('.'), sign: key[0] === '-' ? -1 : 1 }));
    keys.push({ path: ['id'], sign: keys.at(-1)?.sign ?? 1 });
    const order = (left, right) =>
      keys.map(({ path, sign }) => sign * compare(this.#rank(table, left, path), this.#rank(table, right, path)));
    return this.#tables[table].rows
      .filter((row) => this.#matches(table, row, filter))
      .sort((left, right) => order(left, right).find((difference) => difference !== 0) ?? 0)
      .map((row) => ({
        ...row,
        ...Object.fromEntries(include.map((name) => [name, this.#include(table, row, name)])),
      }));
  }

  #related(table: string, row, name: string) {
    const relation = this.#tables[table].relations[name];
    return { ...relation, rows: this.#tables[relation.table].rows.filter((far) => relation.joins(row, far)) };
  }

  #include(table: string, row, name: string) {
    const { many, rows } = this.#related(table, row, name);
    return many ? rows.toSorted((left, right) => compare(left.id, right.id)) : (rows[0] ?? null);
  }

  #rank(table: string, row, [name, ...rest]: string[]) {
    if (rest.length === 0) return row[name] === null ? null : this.#tables[table].ranks[name](row[name]);
    const far = this.#related(table, row, name);
    return far.rows[0] ? this.#rank(far.table, far.rows[0], rest) : null;
  }

  #matches(table: string, row, filter): boolean {
    const { ranks, relations } = this.#tables[table];
    return Object.entries(filter).every(([key, value]) => {
      if (key === 'and') return value.every((part) => this.#matches(table, row, part));
      if (key === 'or') return value.some((part) => this.#matches(table, row, part));
      if (key === 'not') return !this.#matches(table, row, value);
      if (!relations[key]) return Object.entries(value).every((entry) => holds(row[key], ...entry, ranks[key]));
      const far = this.#related(table, row, key);
      const count = (inner) => far.rows.filter((one) => this.#matches(far.table, one, inner)).length;
      if (value.none) return count(value.none) === 0;
      return value.every ? count(value.every) === far.rows.length : count(value.some ?? value) > 0;
    });
  }
}

/** Null is the largest value. */
function compare(left, right): number {
  if (left === right) return 0;
  return left === null || (right !== null && left > right) ? 1 : -1;
}

function holds(value, operator: string, operand, rank): boolean {
  if (operator === 'isNull') return (value === null) === operand;
  if (operator === 'ne') return !holds(value, 'eq', operand, rank);
  if (operator === 'notIn') return !holds(value, 'in', operand, rank);
  if (value === null || operand === null) return value === operand;
  const versus = (other) => compare(rank(value), rank(other));
  const fold = (text: string) => (operator.endsWith('Case') ? text : text.toLowerCase());
  const tests = {
    eq: () => versus(operand) === 0,
    lt: () => versus(operand) < 0,
    lte: () => versus(operand) <= 0,
    gt: () => versus(operand) > 0,
    gte: () => versus(operand) >= 0,
    in: () => operand.some((one) => versus(one) === 0),
    between: () => versus(operand[0]) >= 0 && versus(operand[1]) <= 0,
    contains: () => fold(value).includes(fold(operand)),
    startsWith: () => fold(value).startsWith(fold(operand)),
    endsWith: () => fold(value).endsWith(fold(operand)),
    has: () => value.includes(operand),
    hasAny: () => operand.some((one) => value.includes(one)),
    hasAll: () => operand.every((one) => value.includes(one)),
  };
  return tests[operator.replace(/Case$/, '')]();
}
