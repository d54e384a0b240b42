import type * as Chevrotain from 'chevrotain';

// The package's entry loads some 700 files, which is a fifth of Fenceline's start. It ships the same code as one file.
const bundle = new URL('../chevrotain.mjs', import.meta.resolve('chevrotain'));

export const { createToken, createTokenInstance, EmbeddedActionsParser, EOF, Lexer, tokenLabel } =
  (await import(bundle.href)) as typeof Chevrotain;
