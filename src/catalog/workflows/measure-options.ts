/** The options of `measure`. */
export interface MeasureOptions {
  /** The channels to measure, by name or by index. By default all; with none, only shapes are measured. */
  channels?: readonly (string | number)[] | undefined;
  /** The table's name. By default that of what is measured, then the mask's. */
  name?: string | undefined;
  /**
   * Replaces a table of that name which holds other measurements.
   *
   * An equal result gives the table that is there, with any columns added since. Without this option, a different
   * result moves a default name on to `roi1_cell_2`, with a warning, and is refused under a name that you gave.
   */
  replace?: boolean | undefined;
  /** The most worker threads to use for several images; 0 for none. By default one a core, up to 8. */
  workers?: number | undefined;
}
