/** The YAML library takes a lone carriage return for part of a line, and so of a comment. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r(?!\n)/g, '\n');
}
