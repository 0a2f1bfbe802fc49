import { suggest } from 'leasehold/core';
import type { View } from '../exposure/view.ts';
import { readParameters } from '../query/parameters.ts';
import { invalidQuery, namesOf, parseQueryString, shorten } from '../query/query-text.ts';

/** The models that a stream's URL asks for, in the group's order. The default is all. */
export function chooseViews(views: readonly View[], url: string): readonly View[] {
  const { models } = readParameters(parseQueryString(url), ['models']);
  if (models === undefined) return views;
  const known = views.map(({ name }) => name);
  const names = namesOf(models, 'models');
  const unknown = names.length === 0 ? '' : names.find((name) => !known.includes(name));
  if (unknown === undefined) return views.filter(({ name }) => names.includes(name));
  const hint = suggest(unknown, known) || ` These have: ${known.join(', ')}.`;
  throw invalidQuery(`No model "${shorten(unknown)}" has changes here.${hint}`, 'models');
}
