import { containsExtent } from 'ol/extent.js';
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../api/client.js';
import { among, layerOption } from '../../api/options.js';
import type { CatalogEntry } from '../../api/types.js';
import { createView, fit, useMap } from '../../map/base-map.js';
import { useViewedLayer } from '../../map/use-viewed-layer.js';
import { useLayer } from '../../state/catalog.js';
import { session } from '../../state/session.js';
import { useAction } from '../../state/use-action.js';
import type { Binding } from '../../state/use-fields.js';
import { useSettled } from '../../state/use-settled.js';
import { Button } from '../../ui/button.js';
import { Combobox } from '../../ui/combobox.js';
import { FileButton } from '../../ui/file-button.js';
import { classes } from '../../ui/format.js';
import { ErrorNotice } from '../../ui/notice.js';
import { FeaturePicker } from './feature-picker.js';
import { readText } from './read-file.js';
import { TextDialog } from './text-dialog.js';
import { convertArea, useArea } from './use-area.js';
import { useTool, type Tool } from './use-tool.js';

export interface AreaMapProps {
  readonly layers: readonly CatalogEntry[];
  /** The layer to draw on, unless another is chosen. */
  readonly suggested?: string;
}

const tools = [
  {
    tool: 'polygon',
    icon: 'polygon',
    name: 'Draw',
    help: 'Click each corner, and the first one again to finish. Esc cancels.',
  },
  { tool: 'box', icon: 'box', name: 'Box', help: 'Click two opposite corners. Esc cancels.' },
  {
    tool: 'pick',
    icon: 'pointer',
    name: 'Pick a feature',
    help: 'Each feature that you pick is added to the area.',
  },
] as const;

export function AreaMap({ layers, suggested, ...text }: AreaMapProps & Binding<string>): VNode {
  const { map, target } = useMap(useMemo(createView, []));
  const [tool, setTool] = useState<Tool>('edit');
  const [asText, setAsText] = useState(false);
  const [chosen, setChosen] = useState<string>();
  const settled = useSettled(suggested);
  const backdrop = useLayer(chosen ?? settled).value;
  const who = { user: session.value?.user ?? undefined, roles: ['ROLE_ADMINISTRATOR'] };
  const drawing = useViewedLayer(map, { layer: backdrop?.qualifiedName, who });
  const area = useArea(map, text, bringIntoView);
  const opening = useAction();
  useTool(map, tool, area, () => setTool('edit'));
  useEffect(() => setChosen(undefined), [settled]);
  useEffect(() => {
    if (backdrop?.bounds) fit(map, backdrop.bounds);
    const extent = area.shapes.getExtent();
    if (extent && !area.shapes.isEmpty()) bringIntoView(extent);
  }, [backdrop?.qualifiedName]);

  function bringIntoView(extent: number[]): void {
    const [west = 0, , east = 0] = extent;
    const isSpeck = (east - west) / (map.getView().getResolution() ?? 1) < 30;
    if (isSpeck || !containsExtent(map.getView().calculateExtent(map.getSize()), extent)) fit(map, extent);
  }

  const open = (file: File): void =>
    opening.run(async () => area.replace((await convertArea(await readText(file))).ewkt));
  function drop(event: DragEvent): void {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) open(file);
  }

  const resting = text.value
    ? 'Drag an edge to reshape it; Alt-click removes a corner. A further shape adds to the area.'
    : 'No area yet, so the rule holds everywhere. Draw one, or drop a GeoJSON file here.';
  return (
    <div class="stack grows" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
      <div class="row tools">
        {tools.map((each) => (
          <Button
            key={each.tool}
            icon={each.icon}
            pressed={tool === each.tool}
            onClick={() => setTool(tool === each.tool ? 'edit' : each.tool)}
          >
            {each.name}
          </Button>
        ))}
        <Button icon="text" onClick={() => setAsText(true)}>
          Paste
        </Button>
        <FileButton accept=".geojson,.json,.wkt,.txt" onFile={open}>
          File
        </FileButton>
        <span class="grows" />
        <Button kind="quiet" icon="undo" label="Undo" disabled={!area.undo} onClick={area.undo} />
        <Button
          kind="quiet"
          icon="trash"
          label="Remove the area"
          disabled={!text.value}
          onClick={() => area.replace('')}
        />
      </div>
      {tool === 'pick' && <FeaturePicker map={map} who={who} layers={layers} onPick={area.commit} />}
      <ErrorNotice error={opening.error ?? area.error} />
      <div class={classes('map-frame', tool !== 'edit' && 'aiming')} aria-busy={drawing.loading}>
        <div ref={target} class="map" tabIndex={0} role="application" aria-label="Map of the area" />
        <div class="backdrop">
          <Combobox
            label="Background"
            placeholder="Choose a layer"
            value={chosen ?? settled ?? ''}
            options={(typed) => among(layers.map(layerOption))(typed)}
            onPick={({ value }) => setChosen(value)}
          />
        </div>
        {drawing.error !== undefined && (
          <p class="map-note">The background cannot be drawn: {messageOf(drawing.error)}</p>
        )}
      </div>
      <p class="hint" role="status">
        {tools.find((each) => each.tool === tool)?.help ?? resting}
      </p>
      {asText && <TextDialog value={text.value} onChange={area.replace} onClose={() => setAsText(false)} />}
    </div>
  );
}
