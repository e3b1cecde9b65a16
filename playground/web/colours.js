// Colours for the editors. These patterns only tint the text: the module alone decides what it means.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { classHighlighter } from "@lezer/highlight";

const NUMBER = ["number", /^\d+(\.\d+)?(e[-+]?\d+)?/i];
const NAME = [null, /^[\p{L}_][\p{L}\p{N}_]*/u];
const STRING = ["string", /^"(\\.|[^"\\])*"/];
const QUOTED = ["string", /^'(\\.|[^'\\])*'/];
const SLASH_COMMENT = ["comment", /^(\/\/.*|\/\*.*?\*\/)/];
const HASH_COMMENT = ["comment", /^#.*/];
const OPERATOR = ["operator", /^(->|[|*+?!=])/];

const RULES = [HASH_COMMENT, STRING, QUOTED, ["meta", /^%.*/], NUMBER, NAME, OPERATOR];
const TABLE = [["comment", /^#( .*|$)/], NUMBER, NAME];
const KEYWORD = /^(pub|struct|tokens?|skip|fragment|start|final|category|context|use|static|fn|let|for|in|match)\b/;

/** For each format, the patterns in the order in which they are tried. */
const PATTERNS = {
  text: [],
  macro: [
    SLASH_COMMENT,
    ["string", /^r(#*)".*?"\1/],
    STRING,
    ["meta", /^#!?\[[^\]]*\]/],
    ["keyword", KEYWORD],
    NUMBER,
    NAME,
    OPERATOR,
  ],
  nltk: RULES,
  fcfg: RULES,
  cfpq: RULES,
  jsgf: [
    SLASH_COMMENT,
    ["meta", /^#JSGF.*/],
    [null, /^<[^>]*>/],
    ["keyword", /^(grammar|public|import)\b/],
    STRING,
    NUMBER,
    ["string", NAME[1]],
    OPERATOR,
  ],
  yacc: [SLASH_COMMENT, STRING, QUOTED, ["keyword", /^%[\w%-]*/], NUMBER, NAME, OPERATOR],
  att: TABLE,
  htk: TABLE,
  sphinx: TABLE,
  fsg: TABLE,
};

export function colours(format) {
  const token = (stream) => {
    const found = PATTERNS[format].find(([, pattern]) => stream.match(pattern));
    if (!found) stream.next();
    return found?.[0] ?? null;
  };
  return [StreamLanguage.define({ token }), syntaxHighlighting(classHighlighter)];
}
