/**
 * Things that come and go with every request. A `Set` would do, but once it is old, V8 leaves each of its outgrown
 * tables in the old generation, from where they keep their members, and all that those reach, until a full collection.
 */
export class Roster<Member extends object> {
  readonly #places: (Member | undefined)[] = [];
  readonly #free: number[] = [];

  get size(): number {
    return this.#places.length - this.#free.length;
  }

  /** Gives the function that takes the member off again, which may be called more than once. */
  add(member: Member): () => void {
    let place = this.#free.pop() ?? this.#places.length;
    this.#places[place] = member;
    return () => {
      if (place < 0) return;
      this.#places[place] = undefined;
      this.#free.push(place);
      place = -1;
    };
  }

  /** Those who are on it now, in no order. */
  list(): Member[] {
    return this.#places.filter((member) => member !== undefined);
  }
}
