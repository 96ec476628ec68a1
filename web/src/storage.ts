/**
 * What survives a reload. Code and progress are written at once, to local storage; files and sessions go to
 * IndexedDB. The page works on without either.
 */

import { createStore, del, get, set, type UseStore } from "idb-keyval";
import { notify } from "./dom.ts";

const PREFIX = "groeb:";
let store: UseStore | undefined;
let hasWarned = false;

function warn(): void {
  if (!hasWarned) notify("This browser is not keeping your work. Download it before you leave.");
  hasWarned = true;
}

export function recall<Type>(key: string): Type | null {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key) ?? "null");
  } catch {
    return null;
  }
}

/** Null forgets the key. */
export function remember(key: string, value: unknown): void {
  try {
    if (value === null) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    warn();
  }
}

/** What follows `start` in each key that has it. */
export function keysAfter(start: string): string[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + start));
    return keys.map((key) => key.slice((PREFIX + start).length)).sort();
  } catch {
    return [];
  }
}

function database(): UseStore {
  store ??= createStore("groeb", "work");
  return store;
}

export async function recallLarge<Type>(key: string): Promise<Type | null> {
  try {
    return (await get<Type>(key, database())) ?? null;
  } catch {
    return null;
  }
}

export async function rememberLarge(key: string, value: unknown): Promise<void> {
  try {
    await (value === null ? del(key, database()) : set(key, value, database()));
  } catch {
    warn();
  }
}
