/** The variances and covariances of an object's pixel positions. */
export interface Spread {
  xx: number;
  yy: number;
  zz: number;
  xy: number;
  xz: number;
  yz: number;
}

interface Axes {
  major: number;
  minor: number;
}

/** The axes of the ellipse with these second moments. */
export function ellipseAxes({ xx, yy, xy }: Spread): Axes {
  const middle = (xx + yy) / 2;
  const reach = Math.sqrt(((xx - yy) / 2) ** 2 + xy ** 2);
  return { major: 4 * Math.sqrt(middle + reach), minor: 4 * Math.sqrt(Math.max(0, middle - reach)) };
}

/** Convergence is quadratic, so about a dozen reach the precision of a double. */
const MOST_ROTATIONS = 48;

/**
 * The longest and shortest axes of the ellipsoid with these second moments. It finds the eigenvalues by Jacobi
 * rotations, since the cubic's closed form loses half its digits for round or flat objects.
 */
export function ellipsoidAxes(spread: Spread): Axes {
  let { xx, yy, zz, xy, xz, yz } = spread;
  const negligible = (xx + yy + zz) * Number.EPSILON ** 2;
  for (let turn = 0; turn < MOST_ROTATIONS; turn++) {
    if (Math.abs(xy) + Math.abs(xz) + Math.abs(yz) <= negligible) break;
    const ratio = (yy - xx) / (2 * xy);
    const tan = xy === 0 ? 0 : (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio ** 2 + 1));
    const cos = 1 / Math.sqrt(tan ** 2 + 1);
    // Turns about z until xy is 0, then renames y, z, x as x, y, z, so that the next turn is about another axis.
    [xx, yy, zz, xy, xz, yz] = [
      yy + tan * xy,
      zz,
      xx - tan * xy,
      cos * (tan * xz + yz),
      0,
      cos * (xz - tan * yz),
    ];
  }
  const length = (variance: number): number => Math.sqrt(20 * Math.max(0, variance));
  return { major: length(Math.max(xx, yy, zz)), minor: length(Math.min(xx, yy, zz)) };
}
