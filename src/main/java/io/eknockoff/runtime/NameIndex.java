package io.eknockoff.runtime;

import java.util.List;

/** Finds names in a list. It holds no object for each, so that a million cost 8 MB. */
@Internal
public final class NameIndex {
  private static final int GOLDEN = 0x9E3779B9; // spreads the close hashes of numbered names

  private final List<String> names;
  private final int[] slots;
  private final int shift;
  private int distinct;

  /** The list is not copied. */
  public NameIndex(List<String> names) {
    this.names = names;
    shift = Integer.numberOfLeadingZeros(names.size() + names.size() / 2 + 1);
    slots = new int[1 << (Integer.SIZE - shift)];
    for (int j = 0; j < names.size(); j++) {
      int slot = slot(names.get(j));
      distinct += slots[slot] == 0 ? 1 : 0;
      slots[slot] = j + 1;
    }
  }

  private int slot(String name) {
    int slot = name.hashCode() * GOLDEN >>> shift;
    while (slots[slot] != 0 && !names.get(slots[slot] - 1).equals(name)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** The last position of a name, or -1. */
  public int find(String name) {
    return slots[slot(name)] - 1;
  }

  /** Whether any name stands twice. */
  public boolean hasRepeats() {
    return distinct < names.size();
  }
}
