import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { type Preview, preview } from "../common/preview.js";
import { counted, listed } from "../common/words.js";
import type { Channel, ImageSize, PixelType, Plane, Xyz } from "../images/pixel-source.js";
import { readPlane } from "../images/read-plane.js";
import type { ObjectId } from "../masks/id-map.js";
import type { ChannelStatistics } from "../rois/statistics.js";
import type { Table } from "../tables/table.js";
import { checkName } from "./arguments.js";
import { CatalogObject } from "./catalog-object.js";
import type { ImageAccess } from "./image-access.js";
import { channelsOf, checkPixelSize, describeShape } from "./image-records.js";
import type { Mask } from "./mask.js";
import { maskNamed } from "./mask-choice.js";
import {
  addRois,
  checkRegion,
  copyRois,
  deleteRois,
  listRois,
  type Region,
  type RoiChoice,
} from "./rois/image-rois.js";
import type { ObjectsOptions, StatisticsOptions } from "./rois/regions.js";
import type { Roi } from "./rois/roi.js";
import type { ImagePlace } from "./workflows/image-place.js";
import type { MaskFile, MaskOptions } from "./workflows/mask-options.js";
import type { MeasureOptions } from "./workflows/measure-options.js";
import type {
  AnnotateOptions,
  AnnotateReport,
  ImportedRois,
  MaskRoiOptions,
  RoiExportOptions,
  RoiImportOptions,
} from "./workflows/roi-options.js";

/** An image, held by reference: its file is only ever read. */
export class Image extends CatalogObject<"image"> {
  /** @internal */
  declare readonly [internals]: ImageAccess;

  /** Its size along x, y, z, c and t. */
  get size(): ImageSize {
    return { ...this[internals].record.size };
  }

  /** Its pixel type, such as "uint16". */
  get dtype(): PixelType {
    return this[internals].record.dtype;
  }

  /** Its channels' names, with the display settings that its file asks for. */
  get channels(): Channel[] {
    const { channels, channelNames } = this[internals].record;
    return channelsOf(channels, channelNames);
  }

  /** In micrometres. An axis whose size is not known is left out. */
  get pixelSize(): Partial<Xyz> {
    const { calibration, pixelSize } = this[internals].record;
    return { ...calibration.pixelSize, ...pixelSize };
  }

  /**
   * Gives the path or URL of its file. An array or an image on a server has none.
   *
   * If the file is missing, this is where it is expected.
   */
  async path(): Promise<string | undefined> {
    const { sources } = await this[internals].refreshed();
    const { source } = this[internals].record;
    return source.kind === "file" ? (await sources.locate(source)).path : undefined;
  }

  /**
   * Reads one whole plane, or a projection, of up to 1 GiB.
   *
   * @example
   * await image.readPlane({ c: 2 });
   */
  async readPlane(
    plane: {
      /** The channel. Like each index, it counts from 0 and is 0 unless given. */
      c?: number;
      /** The plane of a stack. */
      z?: number;
      /** The timepoint. */
      t?: number;
      /** One of the file's own resolutions. */
      level?: number;
      /** Takes the maximum or the mean over z. A mean is float64. */
      projection?: "max" | "mean";
      /** The projection's first plane. */
      from?: number;
      /** The projection's last plane, which is included. */
      to?: number;
    } = {},
  ): Promise<Plane> {
    await this[internals].refreshed();
    return readPlane(await this[internals].pixels(), plane);
  }

  /** Gives the file's own metadata as key-value pairs. */
  async originalMetadata(): Promise<Record<string, string>> {
    const { sources } = await this[internals].refreshed();
    const { source } = this[internals].record;
    if (source.kind !== "file") return {};
    const read = await sources.open(
      source,
      this[internals].owner,
      "metadata",
      async (series, _, { file }) => ({
        ...(await file.metadata()),
        ...(await series.metadata()),
      }),
    );
    return { ...read };
  }

  /** Sets the pixel size in micrometres; a number stands for x and y. `null` restores the file's. */
  async setPixelSize(size: number | Partial<Xyz> | null): Promise<void> {
    const given = size === null ? undefined : checkPixelSize(size);
    await this[internals].update(({ pixelSize }) => ({ pixelSize: given && { ...pixelSize, ...given } }));
  }

  /** Names each channel. `null` restores the file's names. */
  async setChannelNames(names: readonly string[] | null): Promise<void> {
    await this[internals].update(({ name, size }) => {
      if (names === null) return { channelNames: undefined };
      if (!Array.isArray(names) || names.length !== size.c) {
        throw new InputError(`"${name}" needs a list of ${counted(size.c, "channel name")}.`);
      }
      return { channelNames: Array.from(names, (each) => checkName("A channel's name", each)) };
    });
  }

  /**
   * Lays a label image on this image. Adding it again gives the same mask.
   *
   * A file of several masks adds them all, and gives the one that most likely holds cells.
   *
   * @example
   * await image.addMask("sample/masks/P01_margin_mask.tif");
   */
  addMask(source: string | MaskFile, options: MaskOptions = {}): Promise<Mask> {
    return this[internals].catalog.workflows.addMask(this, source, options);
  }

  /** Lists its masks, in the order in which they were added. */
  async masks(): Promise<Mask[]> {
    await this[internals].refreshed();
    return this[internals].masks();
  }

  /** Finds a mask by its name, such as "nucleus". */
  async mask(name: string): Promise<Mask> {
    await this[internals].refreshed();
    return maskNamed(this, name);
  }

  /** Lists its ROIs by id, or only those given. */
  rois(ids?: RoiChoice): Promise<Roi[]> {
    return listRois(this, ids);
  }

  /**
   * Adds an ROI, or a shape or a list of shapes as one. Another image's ROI is copied.
   *
   * @example
   * const roi = await image.addRoi({ kind: "point", x: 40, y: 40 });
   */
  async addRoi(roi: Region): Promise<Roi> {
    return (await addRois(this, [roi]))[0] as Roi;
  }

  /** Adds several ROIs in one commit: all of them, or none. */
  addRois(rois: readonly Region[]): Promise<Roi[]> {
    return addRois(this, rois);
  }

  /** Deletes these ROIs, given as handles or ids, with their annotations. */
  deleteRois(rois: RoiChoice): Promise<void> {
    return deleteRois(this, rois);
  }

  /**
   * Imports ROIs from GeoJSON, OME-XML, ImageJ's files or a TIFF; by default from its own file.
   *
   * The format is told by content, and the same content is not added twice. A fault names its place and adds
   * nothing. ROIs that miss the image are kept, with a warning.
   *
   * - GeoJSON, up to 2 GiB, may be a collection, a list, one feature or geometry, one a line, or QuPath's
   *   hierarchy, which is flattened. QuPath's object type is the category, its class the type, its id the property
   *   `Object ID`, and a nucleus a second shape. An object without a plane is on the first.
   * - OME-XML, up to 256 MiB, gives the image's ROIs and those that no image refers to. Map annotations become
   *   properties.
   * - ImageJ's ROIs may be a file, a zip or a folder. Composite ROIs and rounded rectangles become polygons, a
   *   fitted spline follows its curve, and text becomes a label.
   * - A TIFF gives its ROIs, overlay and selection.
   *
   * Measurements also become a table, with the columns `Roi`, `Image`, `Image Name`, `Roi Name`, `category` and
   * `type`. It does not follow later edits, and a `read-annotate` workspace makes none.
   */
  async importRois(path?: string | null, options: RoiImportOptions = {}): Promise<ImportedRois> {
    return this[internals].catalog.workflows.importRois(this, path, options);
  }

  /**
   * Writes its ROIs as GeoJSON, OME-XML, CSV, label TIFFs, a PDF or OME-Zarr labels.
   *
   * @example
   * await image.exportRois("regions.geojson");
   */
  async exportRois(path: string, options: RoiExportOptions = {}): Promise<void> {
    return this[internals].catalog.workflows.exportRois(this, path, options);
  }

  /** Adds an ROI for each object of a mask, with exactly its pixels. */
  async roisFromMask(mask?: Mask | string | null, options: MaskRoiOptions = {}): Promise<Roi[]> {
    return this[internals].catalog.workflows.roisFromMask(this, mask, options);
  }

  /**
   * Writes each ROI's type into the rows of the objects in it, in the column that its category names.
   *
   * Rows are found as in the viewer. The later ROI wins, and other rows keep their value. A blank category is
   * written as `annotation`, and a blank type as the ROI's name or `region`.
   */
  async annotateObjects(table: Table, options: AnnotateOptions = {}): Promise<AnnotateReport> {
    return this[internals].catalog.workflows.annotateObjects(this, table, options);
  }

  /** Copies its ROIs to the same pixels of other images, without their measurements. */
  copyRois(
    to: Image | readonly Image[],
    options: {
      /** By default all of the image's. */
      rois?: RoiChoice;
    } = {},
  ): Promise<Roi[]> {
    return copyRois(this, to, options);
  }

  /** Does what an ROI's `statistics` does, for shapes that are not stored. */
  async regionStatistics(region: Region, options: StatisticsOptions = {}): Promise<ChannelStatistics[]> {
    await this[internals].refreshed();
    const { statisticsOfRegion } = await import("./rois/regions.js");
    return statisticsOfRegion(this, checkRegion(region).shapes, options);
  }

  /** Does what an ROI's `objects` does, for shapes that are not stored. */
  async objectsIn(
    region: Region,
    mask?: Mask | string | null,
    options: ObjectsOptions = {},
  ): Promise<ObjectId[]> {
    const { objectsInRegion } = await import("./rois/regions.js");
    return objectsInRegion(this, checkRegion(region).shapes, mask, options);
  }

  /**
   * Makes a table with the shape and the intensities of each object of a mask.
   *
   * The mask is a handle, a name or a path, and may be left out where there is only one. Rows ascend by timepoint
   * and id, and the conventions are those of scikit-image's `regionprops`:
   *
   * - `Image`, `Image Name`, `mask`, `object_id`, and in a series `timepoint`, from 0.
   * - `area`, in pixels or voxels, and `centroid_x` and so on, where the centre of the first pixel is 0.
   * - `bbox_min_x`, `bbox_max_x` and so on, where the maximum is exclusive.
   * - `axis_major_length` and `axis_minor_length`: 4√λ for the eigenvalues λ of the positions' covariance, or
   *   √(20λ) in 3D.
   * - `eccentricity`: √(1 − minor² / major²) in pixels, also in 3D, and 0 for a single pixel.
   * - With a pixel size, `area_um2` or `volume_um3`, and the centroid and axes with `_um`. Positions count from the
   *   image's first pixel, not from the stage's origin.
   * - For each channel `_mean`, `_min`, `_max`, `_sum` and `_std`, which divides by n. A repeated name becomes
   *   `CD3.1`, and leading underscores are reduced to one.
   *
   * All pixels of one value are one object, connected or not. 0 and NaN are background, negative values are
   * objects, and fractions are refused. Ids are exact; if one is 2^63 or more, the column is decimal text.
   *
   * Sums are in doubles, as differences from the object's first pixel, so a faint signal on a large offset keeps
   * its digits. One NaN pixel makes its channel's five values NaN, and an infinite one makes `_std` NaN. The tests
   * hold results to a relative 1e-6 of scikit-image and steinbock.
   *
   * Shapes are in the mask's own pixels, and nothing is interpolated. A 2D mask on a stack takes all planes. A
   * coarser or shifted mask takes the image's pixels whose centres lie in the object. Each pixel of a finer mask
   * takes the image's pixel under its centre, and counts in `_sum` as its share. Such masks also give the centroid
   * in the image's pixels, as `image_x` and so on. An object wholly outside the image has NaN.
   *
   * Pixels are read in blocks, and only where the mask has objects, so memory follows the size of the table and not
   * of the image.
   *
   * @example
   * await image.measure();
   */
  async measure(mask?: Mask | MaskFile | string | null, options: MeasureOptions = {}): Promise<Table> {
    return this[internals].catalog.workflows.measure(this, mask, options);
  }

  /**
   * Points it at its file's new place. Given the present path, it accepts the file as it is now.
   *
   * A file that has changed since its import is refused until then, since measurements may describe other pixels. A
   * local file is judged by its length and, when its time differs, by a digest: of all of it up to 1 MiB, and of 16
   * samples of 64 KiB beyond that. Zarr folders, URLs and the further files of an image are judged only by its size
   * and pixel type.
   */
  relink(path: string | ImagePlace): Promise<void> {
    return this[internals].catalog.workflows.relinkImage(this, path);
  }

  /** @internal */
  override [preview](): Preview {
    const { title, notes = [] } = super[preview]();
    const sizes = Object.entries(this.pixelSize).map(
      ([axis, size]) => `${axis} ${Number(size.toPrecision(4))} µm`,
    );
    const masks = this[internals].masks().map(({ name }) => name);
    const facts = [
      describeShape(this),
      `Channels: ${listed(
        this.channels.map(({ name }) => name),
        64,
      )}`,
      sizes.length > 0 ? `Pixel size: ${sizes.join(", ")}` : "",
      masks.length > 0 ? `Masks: ${listed(masks)}` : "",
    ];
    return { title, notes: [...facts.filter(Boolean), ...notes] };
  }
}
