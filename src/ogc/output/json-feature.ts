import type { Geometry } from 'geojson';
import { membersOf, type JsonMember } from './json-scan.js';
import { brokenAnswer, textOfBytes } from './stream.js';
import { changesFeatures, cutGeometries, isCutAway, type Cut, type FeatureView } from './view.js';

/** Applies each type's view to the features of a GeoJSON answer. */
export class JsonFeatures {
  private readonly byName: ReadonlyMap<string, FeatureView>;
  private readonly names = new Map<string, string>();
  private readonly changesAny: boolean;

  /** Only its id tells a feature's type, so the views' layers must differ in their local names. */
  constructor(private readonly views: readonly FeatureView[]) {
    this.byName = new Map(views.map((view) => [view.layer.name, view]));
    this.changesAny = views.some(changesFeatures);
  }

  rewrite(feature: string): string {
    if (!this.changesAny) return feature;
    const members = membersOf(feature);
    const find = (key: string): JsonMember | undefined => members.find((member) => member.key === key);
    const { keeps, cut, dropsBounds } = this.viewOf(stringOf(feature, find('id')));
    const [geometry, properties] = [find('geometry'), find('properties')];
    const geometryName = stringOf(feature, find('geometry_name'));

    // The feature's `geometry` is one more attribute, named by `geometry_name`.
    const attributes = new Map<string, JsonMember>();
    const own = properties ? membersOf(feature, properties.valueStart) : [];
    for (const member of own) attributes.set(this.nameOf(member), member);
    if (geometry) attributes.set(geometryName ?? cut?.defaultGeometry ?? '', geometry);
    const changes = cut ? cutMembers(feature, attributes, cut) : undefined;
    if (changes === null) {
      const id = find('id');
      return `{"type":"Feature",${id ? `${feature.slice(id.start, id.end)},` : ''}"geometry":null,"properties":{}}`;
    }
    const written = (member: JsonMember): string =>
      changes?.get(member) ?? feature.slice(member.start, member.end);
    const showsGeometry = !keeps || (geometryName === undefined ? !dropsBounds : keeps.has(geometryName));

    const output: string[] = [];
    for (const member of members) {
      if (member === properties) {
        const kept = keeps ? own.filter((property) => keeps.has(this.nameOf(property))) : own;
        output.push(`"properties":{${kept.map(written).join(',')}}`);
      } else if (member === geometry && !showsGeometry) {
        output.push('"geometry":null');
      } else if (
        !(member.key === 'bbox' && dropsBounds) &&
        !(member.key === 'geometry_name' && !showsGeometry)
      ) {
        output.push(written(member));
      }
    }
    return `{${output.join(',')}}`;
  }

  private viewOf(id = ''): FeatureView {
    let view = this.byName.size === 1 ? this.views[0] : undefined;
    for (let dot = id.lastIndexOf('.'); !view && dot > 0; dot = id.lastIndexOf('.', dot - 1)) {
      view = this.byName.get(id.slice(0, dot));
    }
    if (!view) throw brokenAnswer("a feature's id does not tell its type");
    return view;
  }

  private nameOf({ key }: JsonMember): string {
    let name = this.names.get(key);
    if (name === undefined) this.names.set(key, (name = JSON.parse(`"${textOfBytes(key)}"`) as string));
    return name;
  }
}

function stringOf(feature: string, member: JsonMember | undefined): string | undefined {
  if (!member || feature[member.valueStart] !== '"') return undefined;
  return JSON.parse(textOfBytes(feature.slice(member.valueStart, member.end))) as string;
}

/** The new text of each member that the cut changes; `null` if it leaves nothing of the feature. */
function cutMembers(
  feature: string,
  attributes: ReadonlyMap<string, JsonMember>,
  cut: Cut,
): Map<JsonMember, string> | null {
  const geometries = new Map<string, Geometry>();
  for (const [name, member] of attributes) {
    if (!cut.geometries.has(name) && member.key !== 'geometry') continue;
    if (feature[member.valueStart] !== '{') continue;
    geometries.set(name, JSON.parse(feature.slice(member.valueStart, member.end)) as Geometry);
  }
  const cuts = cutGeometries(cut, geometries);
  if (isCutAway(cut, cuts)) return null;
  const changes = new Map<JsonMember, string>();
  for (const [name, geometry] of cuts) {
    const member = attributes.get(name);
    if (member) {
      changes.set(member, feature.slice(member.start, member.valueStart) + JSON.stringify(geometry));
    }
  }
  return changes;
}
