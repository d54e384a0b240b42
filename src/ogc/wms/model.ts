import type { Group, Layer, LayerDetail } from '../../catalog/model.js';
import type { Filter } from '../../filter/model.js';
import type { Area, Bounds, View } from '../../geometry/model.js';
import type { Decision } from '../../policy/model.js';
import type { XmlElement } from '../../xml/tree.js';
import type { Markup } from '../../xml/write.js';

export type Version = '1.1.1' | '1.3.0';
export type SldVersion = '1.0.0' | '1.1.0';
export type UpstreamParams = Record<string, string | undefined>;

/** The ground that a map shows, as the client put it. */
export interface Frame {
  readonly version: Version;
  readonly crs: string;
  /** In the client's axis order. */
  readonly bbox: Bounds;
  readonly width: number;
  readonly height: number;
  /** Degrees clockwise. */
  readonly angle: number;
  /** Pixels around the view in which GeoServer looks for features. */
  readonly buffer?: number;
}

export interface SortKey {
  readonly attribute: string;
  readonly descending: boolean;
}

/** One entry of LAYERS, with its share of the lists that run beside it. */
export interface LayerRequest {
  readonly name: string;
  readonly style?: string;
  /** From a document that names its own layers. Not checked yet. */
  readonly userStyle?: XmlElement;
  readonly filter?: Filter;
  readonly sortBy?: readonly SortKey[];
  readonly interpolation?: string;
  readonly viewParams?: string;
}

/** One `NamedLayer` of a client's SLD. */
export interface StyledLayer {
  readonly name: string;
  readonly filter?: Filter;
  /** `NamedStyle` and `UserStyle` elements. */
  readonly styles: readonly XmlElement[];
}

export interface ClientSld {
  readonly version: SldVersion;
  /** Styles for the entries of LAYERS; empty if the document chose the layers itself. */
  readonly library: readonly StyledLayer[];
}

/** What GetMap and GetFeatureInfo share. */
export interface MapRequest {
  readonly frame: Frame;
  readonly layers: readonly LayerRequest[];
  readonly sld?: ClientSld;
  /** Checked parameters that hold for the whole map, such as TIME and ENV, by upper-case name. */
  readonly options: Readonly<UpstreamParams>;
}

export interface Background {
  readonly transparent: boolean;
  /** 0xRRGGBB */
  readonly colour: number;
}

/** A group that is best sent under its own name, as it stands in one request. */
export interface WholeGroup {
  readonly group: Group;
  readonly style?: string;
  /** For each member, bottom first: whether the filter EXCLUDE leaves it out. */
  readonly excludable: readonly boolean[];
}

/** One layer to draw, after groups are expanded. */
export interface MapLayer {
  readonly layer: Layer;
  readonly decision: Decision;
  readonly request: LayerRequest;
  /** Named by the client or assigned by the group. */
  readonly askedStyle?: string;
  /** The text of `askedStyle`, where a style group writes it out and GeoServer knows it by no name. */
  readonly inline?: { readonly name: string; readonly xml: Markup };
  /** Its place in a group that is best sent whole. */
  readonly inGroup?: { readonly whole: WholeGroup; readonly index: number };
}

/** A map's layer with its limits worked out, apart from those that depend on the view. */
export interface PlannedLayer extends MapLayer {
  /** Absent when nothing had to be checked against it. */
  readonly detail?: LayerDetail;
  /** The style that goes upstream. */
  readonly style?: string;
  /** Whether a group that is sent whole may draw it in the style that the group assigns. */
  readonly keepsStyle: boolean;
  /** Checked and rebuilt. */
  readonly userStyle?: Markup;
  readonly clientFilter?: Filter;
  /** The client's, the rule's and, once the layer is placed in a view, the area's. */
  readonly filter?: Filter;
  readonly sortBy?: string;
  /** The start of `sortBy`, without the attributes that the proxy adds to fix the order of a page. */
  readonly clientSortBy?: string;
  /** The parameters, such as TIME, that ask for a dimension of a layer with hidden rows. It then goes upstream alone. */
  readonly limitedDimensions?: readonly string[];
  readonly area: Area | null;
}

/** The area to cut a picture to. */
export interface Mask {
  readonly area: Area;
  readonly view: View;
  readonly angle: number;
}
