/** Removes the declarations of every workspace's namespace but the given ones', which would tell that it exists. */
export function withNamespacesOf(xml: string, workspaces: ReadonlySet<string>): string {
  return xml.replace(/\sxmlns:([^\s=<>]+)="([^"]*)"/g, (declaration, prefix: string, uri: string) =>
    workspaces.has(prefix) || isStandard(prefix, uri) ? declaration : '',
  );
}

/** By an allow-list, so that a workspace which the catalog does not know yet is hidden too. */
function isStandard(prefix: string, uri: string): boolean {
  if (prefix.startsWith('inspire_')) return uri.startsWith('http://inspire.ec.europa.eu/');
  return /^(?:wfs|ows|ogc|fes|gml|xlink|xs|xsd|xsi|xml)$/.test(prefix);
}
