"""Usage: use_qgis.py <job as JSON>. Does with one layer what a user of QGIS would, and prints what it saw."""
import json
import os
import sys

from qgis.core import (
    QgsApplication, QgsAuthMethodConfig, QgsCoordinateReferenceSystem, QgsDataSourceUri, QgsFeature, QgsGeometry,
    QgsMapRendererSequentialJob, QgsMapSettings, QgsPointXY, QgsRaster, QgsRasterLayer, QgsRectangle, QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

job = json.loads(sys.argv[1])
everything = QgsRectangle(9, 44, 13, 47)
warnings = []


def stored_login():
    """What the Authentication tab of a connection makes."""
    manager = QgsApplication.authManager()
    manager.setMasterPassword('master', True)
    config = QgsAuthMethodConfig('Basic')
    config.setName('Fenceline')
    config.setConfigMap(job['login'])
    manager.storeAuthenticationConfig(config)
    return config.id()


def load():
    uri = QgsDataSourceUri()
    for key, value in job['source'].items():
        uri.setParam(key, value)
    if 'login' in job:
        uri.setAuthConfigId(stored_login())
    if job['provider'] in ('WFS', 'OAPIF'):
        layer = QgsVectorLayer(uri.uri(False), 'layer', job['provider'])
    else:
        layer = QgsRasterLayer(bytes(uri.encodedUri()).decode(), 'layer', job['provider'])
    if not layer.isValid():
        raise RuntimeError(f'The layer did not load: {layer.error().summary()} {warnings}')
    return layer


def draw(layer):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem('EPSG:4326'))
    settings.setOutputSize(QSize(400, 300))
    settings.setExtent(everything)
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    rendering = QgsMapRendererSequentialJob(settings)
    rendering.start()
    rendering.waitForFinished()
    rendering.renderedImage().save(job['picture'])
    return [error.message for error in rendering.errors()]


def identify(layer):
    def at(x, y):
        found = layer.dataProvider().identify(QgsPointXY(x, y), QgsRaster.IdentifyFormatFeature, everything, 400, 300)
        stores = [store for stores in found.results().values() for store in stores]
        return [values_of(feature) for store in stores for feature in store.features()]

    return [at(10.25, 45.75), at(11.9, 45.25), at(9.85, 45.9)]


def values_of(feature):
    return {name: str(feature[name]) for name in feature.fields().names()}


def table(layer):
    rows = [values_of(feature) for feature in layer.getFeatures()]
    count = layer.featureCount()
    layer.setSubsetString("landuse = 'farm'")
    return dict(rows=rows, count=count, farms=[feature['tag'] for feature in layer.getFeatures()])


def tags(layer):
    return dict(rows=[feature['tag'] for feature in layer.getFeatures()], count=layer.featureCount())


def edit(layer):
    ids = {int(feature['tag'][-2:]): feature.id() for feature in layer.getFeatures()}
    column = layer.fields().indexOf
    layer.startEditing()
    layer.changeAttributeValue(ids[1], column('tag'), "Puits de l'Abbé")
    layer.changeGeometry(ids[1], QgsGeometry.fromWkt('POINT (10.3 45.8)'))
    layer.deleteFeature(ids[5])
    added = QgsFeature(layer.fields())
    added['zone'] = 1
    added.setGeometry(QgsGeometry.fromWkt('POINT (10.5 45.5)'))
    layer.addFeature(added)
    saved = layer.commitChanges() or layer.commitErrors()

    layer.startEditing()
    layer.changeAttributeValue(ids[3], column('zone'), 2)
    return dict(saved=saved, refusal=None if layer.commitChanges() else ' '.join(layer.commitErrors()))


application = QgsApplication([], False)
application.initQgis()
application.messageLog().messageReceived.connect(lambda text, tag, level: level in (1, 2) and warnings.append(text))
opened = load()
seen = {step: globals()[step](opened) for step in job['steps']}
print(json.dumps(dict(seen, warnings=warnings)), flush=True)
# QGIS may crash while Python tears its objects down in no particular order.
os._exit(0)
