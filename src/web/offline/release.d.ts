/** The files of the site, and a digest of them. */
declare const RELEASE: { version: string; files: string[] };
