/**
 * Makes users' text safe as part of a file's name on any system. Letters and digits of any alphabet stay, and so do
 * `-` and `_`. Different texts can give the same name.
 */
export const safeFileName = (text: string): string =>
  Array.from(text.replace(/[^\p{L}\p{N}\p{M}_-]+/gu, '_'))
    .slice(0, 50)
    .join('');
