/**
 * The key under which a public handle keeps what only the rest of the library may use.
 * The package does not export it, so nothing behind it is part of the public surface.
 */
export const internals: unique symbol = Symbol("cytolens.internals");
