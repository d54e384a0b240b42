import type { Catalog, Layer, LayerDetail, Published } from '../../catalog/model.js';
import { splitDottedKey } from '../../policy/acl/keys.js';
import type { Resource } from '../../policy/model.js';
import type { Policy } from '../../policy/policy.js';
import { messageOf } from '../../text/input-error.js';
import { pace } from '../../util/pace.js';
import { nameOf } from '../trace.js';
import { checkDetails } from './details.js';
import type { Findings } from './findings.js';

/** Holds the rules of one instance against what its upstream publishes. */
export async function checkNames(
  policy: Policy,
  instance: string,
  catalog: Catalog,
  findings: Findings,
): Promise<void> {
  const names = new Names(catalog, findings);
  for (const entry of policy.rules.entries()) {
    const { id, rule } = entry;
    await pace();
    if ((rule.instance ?? instance) !== instance) continue;
    const missing = names.missing(rule);
    if (missing) findings.add('warning', 'missing-layer', `Rule ${id} names ${missing}`, [id]);
    for (const layer of rule.layerDetails ? names.meaning(rule) : []) {
      if (layer.kind !== 'layer') continue;
      const detail = await names.describe(layer);
      if (detail) await checkDetails(entry, { layer, detail, catalog }, findings);
    }
  }
  for (const { resource } of policy.acl.layers) {
    const [workspace, layer] = splitDottedKey(resource)
      .slice(0, -1)
      .filter((part) => part !== '*');
    const isGlobalGroup = layer === undefined && catalog.groups.has(workspace ?? '');
    const missing = !isGlobalGroup && names.missing({ workspace, layer });
    if (missing) findings.add('warning', 'missing-layer', `The ACL rule ${resource} names ${missing}`);
  }
}

class Names {
  private readonly byBareName = new Map<string, Published[]>();
  private readonly byLowerCase = new Map<string, string>();
  private readonly details = new Map<Layer, LayerDetail | undefined>();

  constructor(
    private readonly catalog: Catalog,
    private readonly findings: Findings,
  ) {
    for (const published of [...catalog.layers.values(), ...catalog.groups.values()]) {
      const { name, qualifiedName } = published;
      const namesakes = this.byBareName.get(name);
      if (namesakes) namesakes.push(published);
      else this.byBareName.set(name, [published]);
      for (const spelling of [name, qualifiedName]) this.byLowerCase.set(spelling.toLowerCase(), spelling);
    }
    for (const workspace of catalog.namespaces.keys()) {
      this.byLowerCase.set(workspace.toLowerCase(), workspace);
    }
  }

  /** What a rule that names a layer applies to. */
  meaning({ workspace, layer = '' }: Resource): Published[] {
    if (workspace === undefined) return this.byBareName.get(layer) ?? [];
    const { layers, groups } = this.catalog;
    return [layers, groups].flatMap((byName) => byName.get(nameOf({ workspace, layer })) ?? []);
  }

  /** In words, what is named and not published. */
  missing({ workspace, layer }: Resource): string | undefined {
    if (workspace !== undefined && !this.catalog.namespaces.has(workspace)) {
      return this.absent('workspace', workspace);
    }
    if (layer === undefined || this.meaning({ workspace, layer }).length > 0) return undefined;
    if (this.catalog.layers.has(layer) || this.catalog.groups.has(layer)) {
      const hint = layer.includes(':')
        ? 'the workspace goes in a field of its own'
        : 'a global group has no workspace';
      return `the layer ${nameOf({ workspace, layer })}, which matches nothing: ${hint}`;
    }
    return this.absent('layer', nameOf({ workspace, layer }));
  }

  /** Asks the upstream once for each layer, and reports a failure once. */
  async describe(layer: Layer): Promise<LayerDetail | undefined> {
    if (this.details.has(layer)) return this.details.get(layer);
    try {
      const detail = await this.catalog.describe(layer);
      // Without WFS or REST, the attributes are unknown and reading them throws.
      void detail.attributes;
      this.details.set(layer, detail);
    } catch (error) {
      this.details.set(layer, undefined);
      this.findings.add(
        'error',
        'upstream',
        `${layer.qualifiedName} cannot be described: ${messageOf(error)}`,
      );
    }
    return this.details.get(layer);
  }

  private absent(kind: string, name: string): string {
    const alike = this.byLowerCase.get(name.toLowerCase());
    return `the ${kind} ${name}, which is not published${alike && alike !== name ? ` (${alike} is)` : ''}`;
  }
}
