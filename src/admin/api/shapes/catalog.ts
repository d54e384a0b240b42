import { z } from 'zod';
import { groupModes } from '../../../policy/model.js';
import { limitKind } from './rules.js';

const bounds = z.array(z.number()).readonly().describe('West, south, east, north');

const catalogEntry = z.object({
  kind: z.enum(['layer', 'group']),
  workspace: z.string().optional(),
  name: z.string(),
  qualifiedName: z.string(),
  mode: z.enum(groupModes).optional().describe('Of a group'),
});

export const catalogListing = z.object({
  workspaces: z.array(z.string()),
  layers: z.array(catalogEntry).describe('Layers and layer groups, by name'),
});

export const layerDescription = catalogEntry.extend({
  type: z.enum(['vector', 'raster', 'remote', 'group']),
  bounds: bounds.optional(),
  attributes: z.array(z.object({ name: z.string(), type: z.string() })).readonly(),
  defaultStyle: z.string().optional(),
  styles: z.array(z.string()),
});

export const filterCheck = z.object({
  error: z.string().optional().describe('Absent for a good filter'),
  position: z.object({ line: z.int(), column: z.int() }).optional(),
  matched: z.int().optional(),
  total: z.int().optional(),
  uncounted: z.string().optional().describe('Why a good filter has no count'),
});

export const convertedArea = z.object({
  ewkt: z.string().describe('As a rule holds it'),
  srid: z.int(),
  geometry: z
    .object({ type: z.literal('MultiPolygon'), coordinates: z.array(z.array(z.array(z.array(z.number())))) })
    .describe('In longitude and latitude'),
  vertices: z.int(),
});

export const areaChoices = z.object({
  more: z.boolean().describe('Whether further features match'),
  features: z.array(z.object({ id: z.string(), label: z.string(), ewkt: z.string() })),
});

export const matrix = z.object({
  layerCount: z.int(),
  callerCount: z.int(),
  callers: z.array(
    z.object({ kind: z.enum(['anonymous', 'authenticated', 'role']), role: z.string().optional() }),
  ),
  rows: z.array(
    z.object({
      layer: catalogEntry,
      cells: z.array(
        z.object({ decision: z.enum(['allow', 'limit', 'deny']), limitedBy: z.array(limitKind) }),
      ),
    }),
  ),
});

export type CatalogEntry = z.infer<typeof catalogEntry>;
export type CatalogListing = z.infer<typeof catalogListing>;
export type LayerDescription = z.infer<typeof layerDescription>;
export type FilterCheck = z.infer<typeof filterCheck>;
export type ConvertedArea = z.infer<typeof convertedArea>;
export type AreaChoices = z.infer<typeof areaChoices>;
export type Matrix = z.infer<typeof matrix>;
