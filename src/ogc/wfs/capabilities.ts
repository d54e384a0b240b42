import { isAllowedFunction } from '../../filter/functions.js';
import { allowedArea } from '../../geometry/areas/combine.js';
import type { Area } from '../../geometry/model.js';
import { childOf, childrenOf, textOf } from '../../xml/tree.js';
import { documentReply, fetchDocument } from '../capabilities/document.js';
import { firstText, replaceSections, rewriteSections } from '../capabilities/sections.js';
import type { OgcContext, OgcRequest, Operation, SingleRequestPlan } from '../model.js';
import { wfsPath } from './endpoint.js';
import { cutExtent, extentIn } from './extent.js';
import { refusedFormats } from './formats.js';
import { listedType } from './listing.js';
import { wfsAction } from './names.js';
import { negotiateVersion } from './version.js';
import { withNamespacesOf } from './workspaces.js';

interface CapabilitiesPlan extends SingleRequestPlan {
  /** The one workspace that the client asks about. */
  readonly workspace?: string;
}

const action = wfsAction('GetCapabilities');
const sectionNames =
  /^(?:ServiceIdentification|ServiceProvider|OperationsMetadata|FeatureTypeList|Filter_Capabilities|All)$/;
const operations10 =
  'GetCapabilities|DescribeFeatureType|GetFeature|Transaction|LockFeature|GetFeatureWithLock';

/** `offers` tells whether the proxy serves an operation to the caller. */
export function getCapabilities(
  offers: (operation: string, context: OgcContext) => boolean,
): Operation<CapabilitiesPlan> {
  return {
    action,

    async plan(request, context) {
      const params = {
        service: 'WFS',
        request: action.request,
        version: negotiateVersion(request),
        sections:
          requestedSections(request)
            .filter((name) => sectionNames.test(name))
            .join(',') || undefined,
        AcceptLanguages: /^[\w ,*-]{1,100}$/.exec(request.params.get('ACCEPTLANGUAGES') ?? '')?.[0],
      };
      return {
        requests: [{ path: wfsPath(context), params }],
        steps: [{ kind: 'filter', summary: 'list only what the caller may use' }],
        // Applied here, since GeoServer's answers would tell a hidden workspace from an absent one.
        workspace: request.params.get('NAMESPACE'),
      };
    },

    async respond(plan, context) {
      const document = await fetchDocument(plan.requests[0], context.send);
      const workspaces = new Set<string>();
      let xml = await rewriteSections(document.xml, 'FeatureType', async (section) => {
        const type = await listedType(firstText(section, 'Name') ?? '', action, context);
        if (!type || (plan.workspace ?? type.published.workspace) !== type.published.workspace) return '';
        workspaces.add(type.published.workspace);
        const area = allowedArea(type.decision);
        return area ? withExtentCut(section, area) : section;
      });
      // The schema forbids an empty list.
      if (workspaces.size === 0) {
        xml = replaceSections(xml, 'FeatureTypeList', (list) => (list.includes('Operations') ? list : ''));
      }
      xml = withoutRefused(xml, (operation) => offers(operation, context));
      return documentReply({ ...document, xml: withNamespacesOf(xml, workspaces) }, context.links);
    },
  };
}

function requestedSections({ xml, params }: OgcRequest): string[] {
  const listed = childOf(xml, 'Sections');
  return listed ? childrenOf(listed).map(textOf) : (params.get('SECTIONS')?.split(',') ?? []);
}

function withExtentCut(featureType: string, area: Area): string {
  return replaceSections(featureType, 'WGS84BoundingBox|LatLongBoundingBox', (box) => {
    const [minX, minY, maxX, maxY] = cutExtent(extentIn(box), area);
    if (!box.includes('LowerCorner')) {
      return `<LatLongBoundingBox minx="${minX}" miny="${minY}" maxx="${maxX}" maxy="${maxY}"/>`;
    }
    return box
      .replace(/(LowerCorner>)[^<]*/, `$1${minX} ${minY}`)
      .replace(/(UpperCorner>)[^<]*/, `$1${maxX} ${maxY}`);
  });
}

/** Removes the operations, formats and functions that the proxy would refuse. */
function withoutRefused(xml: string, offers: (operation: string) => boolean): string {
  const nameOf = (section: string): string | undefined => /^<[^>]*\sname="([^"]*)"/.exec(section)?.[1];
  return replaceSections(xml, 'OperationsMetadata|Capability|Functions', (part) => {
    const operations = replaceSections(part, `Operation|${operations10}`, (operation) => {
      if (!offers(nameOf(operation) ?? /^<(\w+)/.exec(operation)?.[1] ?? '')) return '';
      return replaceSections(operation, 'Value|JSONP|GML2-GZIP', (value) =>
        refusedFormats.test(value) ? '' : value,
      );
    });
    const functions = replaceSections(operations, 'Function|FunctionName|Function_Name', (entry) =>
      isAllowedFunction(nameOf(entry) ?? firstText(entry, 'FunctionName|Function_Name') ?? '') ? entry : '',
    );
    return functions.replace(/(name="SOAPEncoding">.{0,100}?)TRUE/s, '$1FALSE');
  });
}
