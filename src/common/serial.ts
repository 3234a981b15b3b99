const serials = new WeakMap<object, number>();
let count = 0;

/** A number that stands for this object, and no other, for as long as the process lives. */
export function serialOf(object: object): number {
  const serial = serials.get(object) ?? ++count;
  serials.set(object, serial);
  return serial;
}

/** A prefix for keys that no other user of a cache has. */
export function newOwner(): string {
  return `${++count}:`;
}
