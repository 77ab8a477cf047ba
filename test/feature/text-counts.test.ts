import { HashingTF, Pipeline, RegexTokenizer, Tokenizer } from 'cinderml';
import { expect, test } from 'vitest';
import { seededRandom } from '../support/numbers';
import { testSession } from '../support/sessions';

const session = testSession();
const random = seededRandom(1);
const textOf = (length, letters) =>
  Array.from({ length }, () => letters[Math.floor(random() * letters.length)]).join('');

// Lengths on both sides of the kernel's window of 64 bytes, and of its limit of 512 tokens.
const LENGTHS = [0, 1, 2, 15, 16, 17, 63, 64, 65, 127, 128, 129, 511, 512, 513, 1500, 4000];
const ALPHABETS = [
  ' ',
  'aZ ',
  '@AZ[`az{\x7f\0\t\n ,',
  'abcdefghijklmnopqrstuvwxyzAB ',
  'aB É£ İ',
  'Привет ЁЖ ǅ Ü’ 日本語 ',
  'aΣ ΟΔσ.',
  [...'😀𐐀𠀀 aK\u212a\u00a0\u2003\u1e9eȺ'],
  [...'𐐀😀é '],
];
const texts = ALPHABETS.flatMap((letters) => LENGTHS.map((length) => textOf(length, letters)));

const columns = { inputCol: 'text', outputCol: 'words' };

test.each([
  [new Tokenizer(columns), {}],
  [new Tokenizer(columns), { numFeatures: 7, binary: true }],
  [new RegexTokenizer({ ...columns, pattern: '\\W+', minTokenLength: 3 }), { numFeatures: 1 }],
  [new RegexTokenizer({ ...columns, pattern: '\\W+' }), {}],
  [new RegexTokenizer({ ...columns, minTokenLength: 2 }), {}],
  [new RegexTokenizer({ ...columns, toLowercase: false }), { numFeatures: 2 ** 31 - 1 }],
])('the kernels count what one row at a time counts: case %#', async (tokenizer, options) => {
  const hashing = new HashingTF({ inputCol: 'words', outputCol: 'counts', ...options });
  const data = session.createDataFrame(texts.map((text) => ({ text })));
  const model = await new Pipeline({ stages: [tokenizer, hashing] }).fit(data);
  const rows = await model.transform(data).select('counts').collect();
  expect(rows).toEqual(texts.map((text) => ({ counts: model.transformRow({ text }).counts })));
});
