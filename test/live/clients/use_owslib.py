"""Usage: use_owslib.py <task> <version> <base URL> <user> <password>. Prints what OWSLib saw, as JSON."""
import json
import sys
from pathlib import Path

from owslib.fes import PropertyIsEqualTo
from owslib.etree import etree
from owslib.ogcapi.features import Features
from owslib.util import Authentication
from owslib.wcs import WebCoverageService
from owslib.wfs import WebFeatureService
from owslib.wms import WebMapService
from owslib.wmts import WebMapTileService

task, version, base, user, password = sys.argv[1:]
login = dict(username=user, password=password)
parcels = 'demo:parcels'


def columns(holder):
    return [name for name in holder['properties'] if name != 'name']


def summary(collection):
    features = collection['features']
    return dict(ids=[feature['id'] for feature in features], columns=columns(features[0]))


def wms():
    service = WebMapService(f'{base}/wms', version=version, **login)
    view = dict(layers=[parcels], srs='EPSG:4326', bbox=(9, 44, 13, 47), size=(400, 300), format='image/png')
    Path('owslib-wms.png').write_bytes(service.getmap(transparent=True, **view).read())
    info = service.getfeatureinfo(query_layers=[parcels], info_format='application/json', xy=(125, 125), **view)
    return dict(layers=sorted(service.contents), extent=service['demo:ortho'].boundingBoxWGS84, **summary(json.load(info)))


def wmts():
    service = WebMapTileService(f'{base}/gwc/service/wmts', **login)
    tile = service.gettile(
        layer=parcels, tilematrixset='EPSG:4326', tilematrix='EPSG:4326:7', row=31, column=136, format='image/png'
    )
    Path('owslib-tile.png').write_bytes(tile.read())
    return dict(layers=sorted(service.contents))


def wfs():
    service = WebFeatureService(f'{base}/wfs', version=version, **login)
    answer = service.getfeature(typename=[parcels], outputFormat='application/json')
    farms = etree.tostring(PropertyIsEqualTo('landuse', 'farm').toXML(), encoding='unicode')
    selected = service.getfeature(typename=[parcels], filter=farms, outputFormat='application/json')
    return dict(
        layers=sorted(service.contents),
        schema=columns(service.get_schema(parcels)),
        farms=summary(json.load(selected))['ids'],
        **summary(json.load(answer)),
    )


def wcs():
    service = WebCoverageService(f'{base}/wcs', version=version, auth=Authentication(**login))
    coverage = service.getCoverage(identifier=['demo__dem'], format='image/tiff')
    Path('owslib-dem.tif').write_bytes(coverage.read())
    return dict(layers=sorted(service.contents), cells=service.contents['demo__dem'].grid.highlimits)


def features():
    service = Features(f'{base}/ogc/features/v1', auth=Authentication(**login))
    return dict(layers=sorted(service.feature_collections()), **summary(service.collection_items(parcels)))


print(json.dumps(globals()[task]()))
