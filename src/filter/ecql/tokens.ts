import type { TokenType } from 'chevrotain';
import { createToken, Lexer } from './chevrotain.js';

const all: TokenType[] = [];

function token(name: string, label = name.toUpperCase()): TokenType {
  const type = createToken({ name, label, pattern: Lexer.NA });
  all.push(type);
  return type;
}

export const tokens = {
  Word: token('Word', 'a name'),
  QuotedName: token('QuotedName', 'a name'),
  FunctionName: token('FunctionName', 'a function'),
  Text: token('Text', 'a quoted text'),
  Number: token('Number', 'a number'),
  Instant: token('Instant', 'a date and time'),
  Boolean: token('Boolean', 'TRUE or FALSE'),
  Geometry: token('Geometry', 'a geometry'),
  Envelope: token('Envelope'),
  Matrix: token('Matrix', 'a DE-9IM pattern'),

  Open: token('Open', "'('"),
  /** An opening bracket around a condition, where `Open` is one around values. */
  OpenGroup: token('OpenGroup', "'('"),
  Close: token('Close', "')'"),
  Comma: token('Comma', "','"),
  Semicolon: token('Semicolon', "';'"),
  Plus: token('Plus', "'+'"),
  Minus: token('Minus', "'-'"),
  Star: token('Star', "'*'"),
  Slash: token('Slash', "'/'"),
  Comparator: token('Comparator', 'a comparison'),

  And: token('And'),
  Or: token('Or'),
  Not: token('Not'),
  Constant: token('Constant', 'INCLUDE or EXCLUDE'),
  Id: token('Id'),
  In: token('In'),
  Is: token('Is'),
  Null: token('Null'),
  Like: token('Like'),
  Between: token('Between'),
  Exists: token('Exists'),
  Temporal: token('Temporal', 'a temporal operator'),
  Spatial: token('Spatial', 'a spatial operator'),
  Distance: token('Distance', 'DWITHIN or BEYOND'),
  Bbox: token('Bbox'),
  Relate: token('Relate'),
} as const;

export const vocabulary: readonly TokenType[] = all;

const spelt = (type: TokenType, words: string): [string, TokenType][] =>
  words.split(' ').map((word) => [word, type]);

/** By upper-case spelling. */
export const keywords: ReadonlyMap<string, TokenType> = new Map([
  ...spelt(tokens.And, 'AND'),
  ...spelt(tokens.Or, 'OR'),
  ...spelt(tokens.Not, 'NOT'),
  ...spelt(tokens.Boolean, 'TRUE FALSE'),
  ...spelt(tokens.Constant, 'INCLUDE EXCLUDE'),
  ...spelt(tokens.In, 'IN'),
  ...spelt(tokens.Is, 'IS'),
  ...spelt(tokens.Null, 'NULL'),
  ...spelt(tokens.Like, 'LIKE ILIKE'),
  ...spelt(tokens.Between, 'BETWEEN'),
  ...spelt(tokens.Exists, 'EXISTS'),
  ...spelt(tokens.Temporal, 'BEFORE AFTER DURING TEQUALS'),
]);

/** Keywords only where a bracket follows. */
export const routines: ReadonlyMap<string, TokenType> = new Map([
  ...spelt(tokens.Spatial, 'EQUALS DISJOINT INTERSECTS TOUCHES CROSSES WITHIN CONTAINS OVERLAPS'),
  ...spelt(tokens.Distance, 'DWITHIN BEYOND'),
  ...spelt(tokens.Bbox, 'BBOX'),
  ...spelt(tokens.Relate, 'RELATE'),
]);
