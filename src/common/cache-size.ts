/** No one cache takes more of the memory that the process may use, since several fill at once. */
const LARGEST_SHARE = 1 / 12;

let memory = (): number => Number.POSITIVE_INFINITY;

/** Lets a platform say how many bytes the process may use. */
export function setMemoryGrant(grant: () => number): void {
  memory = grant;
}

/** The bytes that a cache may hold. Ask on first use: a platform may not have spoken while modules load. */
export function cacheSize(wanted: number): number {
  return Math.floor(Math.min(wanted, memory() * LARGEST_SHARE));
}
