import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Who } from '../api/types.js';
import { exceptionIn, ogcUrl, parseXml, Refused, viewAs } from '../api/viewed.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { SearchBox } from '../ui/field.js';
import { counted } from '../ui/format.js';
import { Empty } from '../ui/notice.js';
import { Viewed } from './viewed.js';

const shownLayers = 200;

interface Listed {
  readonly name: string;
  readonly title: string;
}

async function layersOf(who: Who, signal: AbortSignal): Promise<Listed[]> {
  const response = await viewAs(who, ogcUrl('WMS', 'GetCapabilities', { version: '1.3.0' }), /xml/, signal);
  const xml = parseXml(await response.text());
  const exception = exceptionIn(xml);
  if (exception) throw new Refused(exception);
  return [...xml.querySelectorAll('Layer > Name')].map((name) => ({
    name: name.textContent,
    title: name.parentElement?.querySelector('Title')?.textContent ?? '',
  }));
}

interface LayerListProps {
  readonly who: Who;
  readonly current: string;
  readonly onLayer: (name: string) => void;
}

/** The layers of the caller's own WMS capabilities, as QGIS would list them. */
export function LayerList({ who, current, onLayer }: LayerListProps): VNode {
  const loaded = useLoad((signal) => layersOf(who, signal), [useRevision()]);
  const [filter, setFilter] = useState('');

  function show(layers: Listed[]): VNode {
    if (layers.length === 0) {
      return (
        <Empty icon="ban" title="No layers">
          This caller's layer list is empty.
        </Empty>
      );
    }
    const fitting = layers.filter(({ name, title }) =>
      `${name} ${title}`.toLowerCase().includes(filter.trim().toLowerCase()),
    );
    return (
      <>
        <SearchBox label={`Filter ${counted(layers.length, 'layer')}`} value={filter} onChange={setFilter} />
        <ul class="layer-list">
          {fitting.slice(0, shownLayers).map(({ name, title }, index) => (
            <li key={index}>
              <button type="button" aria-current={name === current} onClick={() => onLayer(name)}>
                {name} <span class="hint">{!name.endsWith(title) && title}</span>
              </button>
            </li>
          ))}
        </ul>
        {fitting.length > shownLayers && (
          <p class="hint">And {fitting.length - shownLayers} more, which the filter finds.</p>
        )}
      </>
    );
  }
  return <Viewed loaded={loaded}>{show}</Viewed>;
}
