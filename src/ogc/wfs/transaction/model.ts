import type { Value } from '../../../filter/evaluate/values.js';
import type { Filter, GeometryLiteral } from '../../../filter/model.js';
import type { Attribute } from '../../../catalog/model.js';
import type { XmlElement } from '../../../xml/tree.js';
import type { TypeName } from '../names.js';
import type { WfsVersion } from '../version.js';
import type { EditableType } from './editable.js';

export interface Property {
  readonly name: string;
  /** The element that holds the value; absent for a null. */
  readonly holder?: XmlElement;
  /** Set for GML's own properties, such as `gml:name`, which are skipped where no column takes them. */
  readonly standard?: boolean;
}

/** One action as the client wrote it. An Insert of several features is one edit for each. */
export interface Edit {
  readonly kind: 'Insert' | 'Update' | 'Replace' | 'Delete';
  readonly typeName: TypeName;
  readonly handle?: string;
  readonly properties: readonly Property[];
  readonly filter: Filter;
  /** For geometries that name no CRS themselves. */
  readonly srsName?: string;
  /** The id that an inserted feature is to keep. */
  readonly id?: string;
}

export interface TransactionRequest {
  readonly version: WfsVersion;
  readonly handle?: string;
  readonly lockId?: string;
  readonly releaseAction?: 'ALL' | 'SOME';
  readonly edits: readonly Edit[];
}

export interface Assignment {
  readonly attribute: Attribute;
  /** What the upstream is sent. */
  readonly sent: string | GeometryLiteral | null;
  /** What it will store; `undefined` where the proxy cannot tell. */
  readonly value: Value | undefined;
}

/** A condition on a row as it is before an update. One row that fails it refuses the transaction. */
export interface Guard {
  readonly filter: Filter;
  /** For the client. */
  readonly reason: string;
}

/** An edit under the caller's limits. */
export interface BoundEdit extends Pick<Edit, 'kind' | 'handle' | 'id'> {
  readonly type: EditableType;
  readonly assignments: readonly Assignment[];
  /** The client's filter, bound. */
  readonly asked: Filter;
  /** The rows that it reaches: those of `asked` that the caller may edit. */
  readonly filter: Filter;
  readonly guards: readonly Guard[];
  /** The ids of those rows, if they were read. */
  readonly rows?: readonly string[];
}
