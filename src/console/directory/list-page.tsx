import type { ComponentChildren, FunctionComponent, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { Listing } from '../api/types.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';
import { Button } from '../ui/button.js';
import { SearchBox } from '../ui/field.js';
import type { IconName } from '../ui/icon.js';
import { Await, Empty } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { Pager, Table, usePaging, type Column } from '../ui/table.js';

export interface EditorProps<Item> {
  /** Absent for a new one. */
  readonly item?: Item;
  readonly onClose: () => void;
}

export interface RemoverProps<Item> extends Required<EditorProps<Item>> {
  readonly path: string;
  readonly noun: string;
}

interface ListPageProps<Item> {
  readonly title: string;
  readonly lead: string;
  readonly noun: string;
  readonly icon: IconName;
  /** Below `/api`. */
  readonly path: string;
  /** For a list that the API does not give by window. */
  readonly load?: (window: { filter: string; offset: number; limit: number }) => Promise<Listing<Item>>;
  readonly whenEmpty: string;
  readonly nameOf: (item: Item) => string;
  readonly columns: readonly Column<Item>[];
  readonly moreActions?: (item: Item) => ComponentChildren;
  readonly Editor: FunctionComponent<EditorProps<Item>>;
  readonly Remover: FunctionComponent<RemoverProps<Item>>;
}

/** A table to search, with dialogs to add, edit and delete. */
export function ListPage<Item extends { readonly id: number }>(props: ListPageProps<Item>): VNode {
  const { title, lead, noun, icon, path, nameOf, columns, Editor, Remover } = props;
  const [typed, setTyped] = useState('');
  const filter = useSettled(typed);
  const paging = usePaging(50, filter);
  const window = { filter, offset: paging.offset, limit: paging.limit };
  const loaded = useLoad(
    (signal) => props.load?.(window) ?? get<Listing<Item>>(path, window, signal),
    [filter, paging.offset, useRevision()],
  );
  const [open, setOpen] = useState<{ edit?: Item; remove?: Item }>();
  const close = (): void => setOpen(undefined);

  const add = (
    <Button kind="primary" icon="plus" onClick={() => setOpen({})}>
      New {noun}
    </Button>
  );
  const actions = (item: Item): VNode => (
    <>
      {props.moreActions?.(item)}
      <Button
        kind="quiet"
        icon="edit"
        label={`Edit ${nameOf(item)}`}
        onClick={() => setOpen({ edit: item })}
      />
      <Button
        kind="quiet"
        icon="trash"
        label={`Delete ${nameOf(item)}`}
        onClick={() => setOpen({ remove: item })}
      />
    </>
  );

  function show({ total, matched, items }: Listing<Item>): VNode {
    if (total === 0) {
      return (
        <Empty icon={icon} title={`No ${noun}s yet`}>
          {props.whenEmpty}
        </Empty>
      );
    }
    return (
      <>
        <SearchBox label={`Filter ${noun}s`} value={typed} onChange={setTyped} />
        {matched > 0 ? (
          <Table label={title} {...{ items, columns, actions }} />
        ) : (
          <Empty icon="search" title={`No ${noun} fits the filter`} />
        )}
        <Pager {...paging} total={matched} noun={`${noun}s`} />
      </>
    );
  }

  return (
    <Page title={title} lead={lead} actions={add}>
      <Await loaded={loaded}>{show}</Await>
      {open &&
        (open.remove ? (
          <Remover item={open.remove} path={path} noun={noun} onClose={close} />
        ) : (
          <Editor item={open.edit} onClose={close} />
        ))}
    </Page>
  );
}
