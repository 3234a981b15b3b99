/** `numbers`, or a longer copy if it has fewer than `length`. */
export function withRoom(numbers: Float64Array, length: number): Float64Array {
  if (numbers.length >= length) return numbers;
  const grown = new Float64Array(Math.ceil(length * 1.5));
  grown.set(numbers);
  return grown;
}
