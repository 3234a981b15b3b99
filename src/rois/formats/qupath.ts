// What the reader and the writer of QuPath's GeoJSON agree on.

export const OBJECT_TYPES = ["annotation", "cell", "detection", "tile", "tmaCore"];

/** Keys of an object's `metadata`, which QuPath keeps whatever they are. */
export const DESCRIPTION_KEY = "ANNOTATION_DESCRIPTION";
export const CATEGORY_KEY = "Cytolens category";
/** QuPath has every object on one z and one t. This names the axes along which a shape is on all planes. */
export const EVERY_PLANE_KEY = "Cytolens on every";

/** Joins the parts of a derived class, such as "Tumor: Positive". */
export const CLASS_SEPARATOR = ": ";
