import { include } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { readFilter } from '../../../filter/xml/read.js';
import { limits } from '../../../limits.js';
import { xmlns } from '../../../xml/namespaces.js';
import { attributeOf, childOf, childrenOf, textOf, type XmlElement } from '../../../xml/tree.js';
import type { OgcRequest } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter, readParameter, Refusal } from '../../refusal.js';
import { readTypeName, type TypeName } from '../names.js';
import { optionsOfElement } from '../options.js';
import { requireVersion } from '../version.js';
import type { Edit, Property, TransactionRequest } from './model.js';

/** Reads a Transaction of any version. Whatever it does not understand is an error, and never skipped. */
export function parseTransaction(request: OgcRequest): TransactionRequest {
  const { xml } = request;
  if (!xml) {
    throw new Refusal('OPERATION_UNSUPPORTED', 'A Transaction must be posted as XML', {
      locator: 'Transaction',
    });
  }
  const options = optionsOfElement(xml);
  const edits = childrenOf(xml).flatMap((action) => readAction(action, options.get('SRSNAME')));
  if (edits.length > limits.editedFeatures) throw tooManyFeatures();
  return {
    version: requireVersion(request),
    handle: options.get('HANDLE'),
    lockId: options.get('LOCKID') ?? (textOf(childOf(xml, 'LockId')) || undefined),
    releaseAction: allOrSome(options, 'releaseAction'),
    edits,
  };
}

export function allOrSome(options: Params, name: string): 'ALL' | 'SOME' | undefined {
  const value = options.get(name.toUpperCase())?.toUpperCase();
  if (value === undefined || value === 'ALL' || value === 'SOME') return value;
  throw invalidParameter(name, 'expected ALL or SOME');
}

export function tooManyFeatures(): Refusal {
  return new Refusal(
    'TOO_LARGE',
    `The request reaches more features than the limit of ${limits.editedFeatures}`,
  );
}

function readAction(action: XmlElement, inheritedSrsName?: string): Edit[] {
  const options = optionsOfElement(action);
  const common = { handle: options.get('HANDLE'), srsName: options.get('SRSNAME') ?? inheritedSrsName };
  const content = childrenOf(action).filter(({ name }) => name !== 'Filter');
  switch (action.name) {
    case 'Insert': {
      const keepsIds = options.get('IDGEN') === 'UseExisting';
      const features = childrenOf(action).flatMap(featuresIn);
      if (features.length === 0) throw malformed(action, 'it holds no feature');
      return features.map((feature) => ({
        ...common,
        ...readFeature(feature),
        kind: 'Insert',
        filter: include,
        id: keepsIds ? (attributeOf(feature, 'id') ?? attributeOf(feature, 'fid')) : undefined,
      }));
    }
    case 'Replace': {
      const [feature, extra] = content;
      if (!feature || extra) throw malformed(action, 'it needs exactly one feature');
      return [{ ...common, ...readFeature(feature), kind: 'Replace', filter: requireFilter(action) }];
    }
    case 'Update': {
      if (content.length === 0) throw missingParameter('Property');
      const properties = content.map(readProperty);
      return [
        {
          ...common,
          kind: 'Update',
          typeName: typeNameOf(action),
          properties,
          filter: filterOf(action) ?? include,
        },
      ];
    }
    case 'Delete':
      if (content.length > 0) throw malformed(action, 'it holds a Filter and nothing else');
      return [
        {
          ...common,
          kind: 'Delete',
          typeName: typeNameOf(action),
          properties: [],
          filter: requireFilter(action),
        },
      ];
    case 'LockId':
      return [];
    case 'Native':
      if (/^(true|1)$/.test(options.get('SAFETOIGNORE') ?? '')) return [];
      throw new Refusal('OPERATION_UNSUPPORTED', 'Native actions are not supported', { locator: 'Native' });
    default:
      throw malformed(action, 'expected Insert, Update, Replace or Delete');
  }
}

function malformed({ name }: XmlElement, reason: string): Refusal {
  return invalidParameter(name, reason);
}

function typeNameOf(action: XmlElement): TypeName {
  const options = optionsOfElement(action);
  const name = options.get('TYPENAME') ?? options.get('TYPENAMES');
  if (name === undefined) throw missingParameter('typeName');
  return readTypeName(name, action.namespaces);
}

function filterOf(action: XmlElement): Filter | undefined {
  const [element, extra] = childrenOf(action, 'Filter');
  if (extra) throw malformed(action, 'it has more than one Filter');
  return element && readParameter('Filter', () => readFilter(element));
}

function requireFilter(action: XmlElement): Filter {
  const filter = filterOf(action);
  if (!filter) throw missingParameter('Filter');
  return filter;
}

/** Features may come wrapped in a collection. */
function featuresIn(element: XmlElement): XmlElement[] {
  if (element.name !== 'FeatureCollection') return [element];
  return childrenOf(element)
    .filter(({ name }) => name !== 'boundedBy')
    .flatMap((member) => childrenOf(member));
}

function readFeature(feature: XmlElement): Pick<Edit, 'typeName' | 'properties'> {
  return {
    typeName: { prefix: feature.prefix, local: feature.name, uri: feature.uri || undefined },
    properties: childrenOf(feature).map((holder) => ({
      name: holder.name,
      holder: unlessNil(holder),
      standard: holder.uri.startsWith(xmlns.gml),
    })),
  };
}

function readProperty(property: XmlElement): Property {
  const [reference, holder, extra] = childrenOf(property);
  const isNamed = reference?.name === 'Name' || reference?.name === 'ValueReference';
  if (property.name !== 'Property' || !isNamed || (holder && holder.name !== 'Value') || extra) {
    throw malformed(
      property,
      'an Update holds Property elements, each a name and perhaps a Value, and a Filter',
    );
  }
  const { action = 'replace' } = reference.attributes;
  if (action !== 'replace' && action !== 'remove') {
    throw invalidParameter('action', 'expected replace or remove');
  }
  return { name: textOf(reference), holder: holder && action === 'replace' ? unlessNil(holder) : undefined };
}

function unlessNil(holder: XmlElement): XmlElement | undefined {
  return /^(true|1)$/.test(attributeOf(holder, 'nil') ?? '') ? undefined : holder;
}
