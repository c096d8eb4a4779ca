package dev.synapt.text;

import java.util.Arrays;

/**
 * Tokens and their ids. All spellings lie in one array, so that neither reading 30,000 of them nor
 * looking up part of a word makes a string.
 */
final class Vocabulary {
  static final int ABSENT = -1;

  private char[] spellings = new char[1 << 12];

  /** Entry e is spelled from {@code starts[e]} up to {@code starts[e + 1]}. */
  private int[] starts = new int[1 << 10];

  private int[] ids = new int[1 << 10];
  private int[] hashes = new int[1 << 10];

  /** Each holds an entry's number plus 1, or 0. At most half are taken. */
  private int[] slots = new int[1 << 11];

  private int size;
  private int longest;
  private int largestId = ABSENT;

  /** Adds the token spelled by the first {@code length} characters, or gives it a new id. */
  void put(char[] token, int length, int id) {
    if (size + 1 == starts.length) {
      grow();
    }
    int hash = hash(token, 0, length);
    int slot = slot(hash, token, 0, length);
    largestId = Math.max(largestId, id);
    if (slots[slot] != 0) {
      ids[slots[slot] - 1] = id;
      return;
    }
    int start = starts[size];
    if (start + length > spellings.length) {
      spellings = Arrays.copyOf(spellings, 2 * (start + length));
    }
    System.arraycopy(token, 0, spellings, start, length);
    longest = Math.max(longest, length);
    ids[size] = id;
    hashes[size] = hash;
    slots[slot] = ++size;
    starts[size] = start + length;
  }

  /** The id of the token spelled by that part of the text, or {@link #ABSENT}. */
  int id(char[] text, int from, int to) {
    int entry = slots[slot(hash(text, from, to), text, from, to)];
    return entry == 0 ? ABSENT : ids[entry - 1];
  }

  int id(String token) {
    return id(token.toCharArray(), 0, token.length());
  }

  /** Whether each id, up to the largest, has a token with that prefix. */
  boolean[] startingWith(String prefix) {
    boolean[] found = new boolean[largestId + 1];
    char[] wanted = prefix.toCharArray();
    for (int entry = 0; entry < size; entry++) {
      found[ids[entry]] =
          starts[entry + 1] - starts[entry] > wanted.length
              && agree(entry, wanted, 0, wanted.length);
    }
    return found;
  }

  int size() {
    return size;
  }

  /** The number of characters in the longest token. */
  int longest() {
    return longest;
  }

  int largestId() {
    return largestId;
  }

  /** The slot that holds the token, or the free one where it belongs. */
  private int slot(int hash, char[] text, int from, int to) {
    int mask = slots.length - 1;
    int slot = hash & mask;
    for (; slots[slot] != 0; slot = (slot + 1) & mask) {
      int entry = slots[slot] - 1;
      if (hashes[entry] == hash
          && starts[entry + 1] - starts[entry] == to - from
          && agree(entry, text, from, to)) {
        break;
      }
    }
    return slot;
  }

  private boolean agree(int entry, char[] text, int from, int to) {
    for (int i = from, at = starts[entry]; i < to; i++, at++) {
      if (text[i] != spellings[at]) {
        return false;
      }
    }
    return true;
  }

  /** FNV-1a, with the high half folded into the low. */
  private static int hash(char[] text, int from, int to) {
    int hash = 0x811C9DC5;
    for (int i = from; i < to; i++) {
      hash = (hash ^ text[i]) * 0x01000193;
    }
    return hash ^ (hash >>> 16);
  }

  /** In large steps, because a new JVM interprets this loop. */
  private void grow() {
    int capacity = Math.max(1 << 15, 4 * starts.length);
    starts = Arrays.copyOf(starts, capacity);
    ids = Arrays.copyOf(ids, capacity);
    hashes = Arrays.copyOf(hashes, capacity);
    slots = new int[2 * capacity];
    for (int entry = 0; entry < size; entry++) {
      slots[slot(hashes[entry], spellings, starts[entry], starts[entry + 1])] = entry + 1;
    }
  }
}
