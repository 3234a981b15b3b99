// Where Python's API is not simply the library's. `adapter` names a function of cytolens/_adapters.py.

const ARRAY = "Array | Sequence[Array] | ImageArray";
const AXES = {
  type: "str | Sequence[str]",
  doc: 'The axes of an array or a file, such as "cyx". See `ImageArray`.',
};
const ARRAY_OPTIONS = {
  axes: AXES,
  channel_names: { type: "Sequence[str]", doc: "One name a channel." },
  pixel_size: {
    type: "float | Mapping[str, float]",
    doc: "In micrometres, a number or by axis.",
  },
  name: { type: "str", doc: "For an array: what the image is called." },
};
const VIEW_DOC =
  "The image and the mask may be NumPy, dask, zarr or xarray arrays, or lists of them as pyramids. " +
  "The table may be a pandas, polars or pyarrow table, a dict of columns, or an AnnData. " +
  "So may those of layers, and shapes may be a GeoDataFrame. An array is held until its viewer or workspace is closed.";
/** @type {Addition} */
const SELECTED_ROWS = {
  adapter: "selected_rows",
  doc: "For a table that was a data frame, `to_pandas()` gives the rows their own index.",
};

/**
 * @typedef {object} Addition
 * @property {string} adapter
 * @property {string} doc
 * @property {Record<string, string>} [also] What else a parameter takes.
 * @property {{ key: string, type: string }} [first] An optional parameter before the options.
 * @property {string[]} [optional] The parameters that can be left out here.
 * @property {Record<string, { type: string, doc: string }>} [options]
 */

/** @type {Addition} */
const MEASURE = {
  adapter: "measure",
  doc:
    "With a `client`, the table equals that of a single process, and nothing is stored if dask gives up on a task. " +
    "Arrays and the files of Python readers are measured by the calling process. So is an image that a worker cannot read, " +
    "with a warning, since credentials are not sent to workers.",
  also: { mask: ARRAY },
  options: {
    client: { type: "Any", doc: "A `dask.distributed.Client`, whose workers then measure one image a task." },
  },
};

/** By function, or by the class that declares a method. @type {Record<string, Addition>} */
export const ADDITIONS = {
  view: {
    adapter: "view",
    doc: VIEW_DOC,
    also: { source: `${ARRAY} | SpatialElements`, mask: ARRAY },
    options: ARRAY_OPTIONS,
  },
  "Workspace.view": {
    adapter: "workspace_view",
    doc: VIEW_DOC,
    also: { image: ARRAY, mask: ARRAY },
    options: ARRAY_OPTIONS,
  },
  "Workspace.importResults": {
    adapter: "import_results",
    doc: "A workspace in memory also takes a SpatialData object.",
    also: { folder: "SpatialElements" },
  },
  "Workspace.populate": {
    adapter: "populate",
    doc:
      "It also takes a pandas, polars or pyarrow table, a dict of columns, or an AnnData. " +
      "A data frame's index becomes its first columns, unless it only counts rows from 0; an unnamed one is called `index`. " +
      "Periods and intervals become text. The index itself is remembered only by this process, so after reopening a workspace pass the same frame again.",
  },
  "Workspace.undoAutoTag": { adapter: "undo_auto_tag", doc: "" },
  "Workspace.connectOmero": {
    adapter: "connect_omero",
    doc: "Or give it a `BlitzGateway` that is connected, which is never closed or altered.",
    first: { key: "conn", type: "Any" },
  },
  "OmeroServer.view": {
    adapter: "server_view",
    doc: "The mask may be an array, and the table a data frame.",
    also: { mask: ARRAY },
  },
  "Image.addMask": {
    adapter: "add_mask",
    doc: "It also takes an array.",
    also: { source: ARRAY, axes: "Sequence[str]" },
  },
  "Image.measure": MEASURE,
  "Container.measure": MEASURE,
  "CatalogObject.run": {
    adapter: "run",
    doc: "",
    options: {
      client: { type: "Any", doc: "A `dask.distributed.Client`, whose workers then run the jobs." },
    },
  },
  "Acquisition.write": {
    adapter: "write_tile",
    doc: "The tile's fields can be keywords instead. With an array of shape (height, width), those two may be left out.",
    also: { tile: "Array" },
    optional: ["tile"],
    options: {
      data: { type: "Array", doc: "" },
      ...Object.fromEntries(
        ["x", "y", "z", "c", "t", "width", "height"].map((key) => [key, { type: "int", doc: "" }]),
      ),
    },
  },
  "Image.readPlane": { adapter: "read_plane", doc: "Its `data` is an array of shape (height, width)." },
  "Table.addColumn": {
    adapter: "add_column",
    doc: "A pandas Series is matched to the rows by its index, and one with other labels is refused. Where the frame's index is not known, it must count from 0. Masked values are missing.",
  },
  "Table.toArrow": {
    adapter: "to_arrow",
    doc: "For a table that was a data frame, `to_pandas()` restores the index.",
  },
  "Viewer.addAction": {
    adapter: "add_action",
    doc: "It runs on a background thread, and is refused if the selection has changed while it waited for its turn.",
  },
  "Viewer.addLayer": {
    adapter: "add_layer",
    doc: "It also takes arrays and data frames, and for shapes a GeoDataFrame.",
    also: { mask: ARRAY },
  },
  "Viewer.selectedRows": SELECTED_ROWS,
  "Layer.selectedRows": SELECTED_ROWS,
};

/** Classes that have more members, in a base class of _handles.py. */
export const EXTENDED = ["Layer", "Table", "Viewer", "Workspace"];

/** Exports that are written by hand. A test checks that the package has them. */
export const BY_HAND = /^(\w+Error|registerReader)$/;

/** These keep OMERO's spelling too, so that its scripts run as they are. */
export const OMERO_METHODS =
  /^Table\.(getHeaders|getNumberOfRows|addData|readCoordinates|getWhereList|[gs]et(All)?Metadata|addColumn)$/;
