export interface Paint {
  readonly fill?: string;
  readonly stroke?: string;
  readonly width?: number;
  readonly dashes?: string;
  /** Of a point's circle, in pixels. */
  readonly radius?: number;
}

export interface StyleClass extends Paint {
  readonly title: string;
  /** ECQL; absent for every feature. */
  readonly when?: string;
}

export interface Style {
  readonly name: string;
  readonly classes: readonly StyleClass[];
  /** The attribute to write beside a point. */
  readonly label?: string;
}

function byValue(
  attribute: string,
  fills: Readonly<Record<string, string>>,
  paint: Paint = {},
): StyleClass[] {
  return Object.entries(fills).map(([title, fill]) => ({
    title,
    when: `${attribute} = '${title}'`,
    fill,
    ...paint,
  }));
}

const hedge = { stroke: '#fffdf5', width: 0.8 };

export const relief: Style = {
  name: 'relief',
  classes: byValue('band', {
    sea: '#a9d3e8',
    shallows: '#c6e6f0',
    beach: '#f4e7bd',
    lowland: '#e1ecca',
    hills: '#c9d5a4',
    highland: '#bcb691',
    summit: '#eeeae0',
  }),
};

export const landUse: Style = {
  name: 'land_use',
  classes: byValue(
    'landuse',
    {
      field: '#efd27a',
      orchard: '#9ccb6b',
      vineyard: '#b78cc0',
      pasture: '#c4de8e',
      forest: '#5d9c68',
      housing: '#e2907a',
    },
    hedge,
  ),
};

export const landPrice: Style = {
  name: 'land_price',
  classes: [
    { title: 'below 100,000', when: 'price < 100000', fill: '#fde3c8', ...hedge },
    { title: 'up to 170,000', when: 'price BETWEEN 100000 AND 170000', fill: '#f59e63', ...hedge },
    { title: 'above 170,000', when: 'price > 170000', fill: '#bf3d22', ...hedge },
  ],
};

export const boundaries: Style = {
  name: 'boundaries',
  classes: [{ title: 'parcel', stroke: '#7c8466', width: 0.8 }],
};

export const roads: Style = {
  name: 'road_classes',
  classes: [
    { title: 'track', when: "kind = 'track'", stroke: '#7a5c3e', width: 1.4, dashes: '5 3' },
    { title: 'main road', when: "kind = 'main'", stroke: '#c9533a', width: 2.6 },
  ],
};

export const towns: Style = {
  name: 'town_names',
  label: 'label',
  classes: [{ title: 'town', fill: '#ffffff', stroke: '#33302b', width: 2, radius: 5 }],
};

export const wells: Style = {
  name: 'well_dots',
  classes: [{ title: 'well', fill: '#1f6fc4', stroke: '#ffffff', width: 1.5, radius: 4.5 }],
};
export const cables: Style = {
  name: 'cable_lines',
  classes: [{ title: 'power cable', stroke: '#4b2c91', width: 2.5, dashes: '9 4' }],
};
export const districts: Style = {
  name: 'district_lines',
  classes: [{ title: 'district', stroke: '#33302b', width: 1.5, dashes: '8 4' }],
};
