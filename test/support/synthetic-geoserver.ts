// A stand-in for tests and benchmarks of the proxy's own machinery: layers `big:layer0` and up, and
// fixed answers. It applies no filter, so it is never an oracle.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import sharp from 'sharp';

/** A PNG of 256 × 256 pixels and 39 kB: noise throughout, in as many shades as give that size. */
export const tile = await sharp(
  createHash('shake256', { outputLength: 256 * 256 })
    .digest()
    .map((byte) => byte % 23),
  { raw: { width: 256, height: 256, channels: 1 } },
)
  .toColourspace('b-w')
  .png()
  .toBuffer();

const namespace = 'http://fenceline.example/big';
const xml = (root) => `<?xml version="1.0" encoding="UTF-8"?>${root}`;
const link = (href) => `<OnlineResource xlink:type="simple" xlink:href="${href}"/>`;

const restDocuments = (names) => ({
  settings: { global: { updateSequence: 1 } },
  namespaces: { namespaces: { namespace: [{ name: 'big' }] } },
  'namespaces/default': { namespace: { prefix: 'big', uri: namespace } },
  'namespaces/big': { namespace: { prefix: 'big', uri: namespace } },
  layers: { layers: { layer: names.map((name) => ({ name })) } },
  'workspaces/big/layers/*': { layer: { type: 'VECTOR', defaultStyle: { name: 'plain' } } },
  'workspaces/big/featuretypes/*': {
    featureType: {
      srs: 'EPSG:4326',
      latLonBoundingBox: { minx: 0, miny: 40, maxx: 20, maxy: 50 },
      attributes: {
        attribute: [
          { name: 'geom', binding: 'org.locationtech.jts.geom.Polygon' },
          { name: 'zone', binding: 'java.lang.Integer' },
          { name: 'label', binding: 'java.lang.String' },
          { name: 'owner', binding: 'java.lang.String', minOccurs: 1, nillable: false },
        ],
      },
    },
  },
});

const style = xml(
  '<StyledLayerDescriptor xmlns="http://www.opengis.net/sld" version="1.0.0"><NamedLayer><Name>plain</Name><UserStyle><FeatureTypeStyle><Rule><PolygonSymbolizer/></Rule></FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>',
);

function capabilities(names, base) {
  const extent = `<CRS>EPSG:4326</CRS><CRS>CRS:84</CRS>
    <EX_GeographicBoundingBox><westBoundLongitude>0</westBoundLongitude><eastBoundLongitude>20</eastBoundLongitude><southBoundLatitude>40</southBoundLatitude><northBoundLatitude>50</northBoundLatitude></EX_GeographicBoundingBox>
    <BoundingBox CRS="CRS:84" minx="0" miny="40" maxx="20" maxy="50"/><BoundingBox CRS="EPSG:4326" minx="40" miny="0" maxx="50" maxy="20"/>`;
  const layer = (name) => `
    <Layer queryable="1" opaque="0"><Name>${name}</Name><Title>${name}</Title><Abstract/>
    <KeywordList><Keyword>features</Keyword><Keyword>${name}</Keyword></KeywordList>${extent}
    <Style><Name>plain</Name><Title>Plain</Title><LegendURL width="20" height="20"><Format>image/png</Format>
    ${link(`${base}/ows?service=WMS&amp;version=1.3.0&amp;request=GetLegendGraphic&amp;format=image%2Fpng&amp;width=20&amp;height=20&amp;layer=${encodeURIComponent(name)}`)}</LegendURL></Style></Layer>`;
  return xml(`<WMS_Capabilities version="1.3.0" updateSequence="1" xmlns="http://www.opengis.net/wms" xmlns:xlink="http://www.w3.org/1999/xlink">
    <Service><Name>WMS</Name><Title>Synthetic</Title>${link(base)}</Service><Capability>
    <Request><GetMap><Format>image/png</Format><DCPType><HTTP><Get>${link(`${base}/ows?SERVICE=WMS&amp;`)}</Get></HTTP></DCPType></GetMap></Request>
    <Exception><Format>XML</Format></Exception><Layer><Title>Root</Title>${extent}${names.map(layer).join('')}</Layer></Capability></WMS_Capabilities>`);
}

/** GML 3.2 with about 1 kB in each feature. */
function* features(layer, count) {
  const ring = Array.from(
    { length: 41 },
    (_, n) => `${(45 + Math.sin((n % 40) / 6.4)).toFixed(6)} ${(10 + Math.cos((n % 40) / 6.4)).toFixed(6)}`,
  );
  const member = `<wfs:member><big:${layer} gml:id="${layer}.1"><big:geom><gml:Polygon srsName="urn:ogc:def:crs:EPSG::4326" srsDimension="2" gml:id="${layer}.1.geom"><gml:exterior><gml:LinearRing><gml:posList>${ring.join(' ')}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></big:geom><big:zone>1</big:zone><big:label>A field</big:label><big:owner>HUSHMARK</big:owner></big:${layer}></wfs:member>`;
  const block = Buffer.from(member.repeat(50));
  yield xml(
    `<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:big="${namespace}" numberMatched="${count}" numberReturned="${count}">`,
  );
  for (let left = count; left > 0; left -= 50) yield left >= 50 ? block : member.repeat(left);
  yield '</wfs:FeatureCollection>';
}

/** A request handler. Fenceline reads its catalog over REST, with any account. */
export function syntheticGeoServer(layerCount = 3) {
  const names = Array.from({ length: layerCount }, (_, n) => `big:layer${n}`);
  const rest = restDocuments(names);
  let listing;
  return (request, response, body = '') => {
    const send = (type, content) => response.writeHead(200, { 'content-type': type }).end(content);
    const asked = request.url + body;
    if (/GetMap/i.test(asked)) return send('image/png', tile);
    if (/GetCapabilities/i.test(asked)) {
      listing ??= Buffer.from(capabilities(names, `http://${request.headers.host}/geoserver`));
      return send('text/xml', listing);
    }
    if (/GetFeature/i.test(asked)) {
      const count = Number(/count="?(\d+)/i.exec(asked)?.[1] ?? 1);
      response.writeHead(200, { 'content-type': 'application/gml+xml; version=3.2' });
      return pipeline(
        Readable.from(features(/layer\d+/.exec(asked)?.[0] ?? 'layer0', count)),
        response,
      ).catch(() => undefined);
    }
    const [, path, extension] = /^\/geoserver\/rest\/(.*)\.(json|sld)/.exec(request.url) ?? [];
    if (extension === 'sld') return send('application/vnd.ogc.sld+xml', style);
    const document = path && rest[path.replace(/layer\d+$/, '*')];
    return document ? send('application/json', JSON.stringify(document)) : response.writeHead(404).end();
  };
}

export function getMapPath(layer = 'big:layer0', bbox = '10,45,10.1,45.1') {
  return `/geoserver/wms?SERVICE=WMS&VERSION=1.1.1&REQUEST=GetMap&LAYERS=${layer}&STYLES=&SRS=EPSG:4326&BBOX=${bbox}&WIDTH=256&HEIGHT=256&FORMAT=image/png&TRANSPARENT=true`;
}
