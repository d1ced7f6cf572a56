package io.eknockoff.io.sas;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A SAS file's bytes, mended for the library. R's haven and pyreadstat state each block of names as
 * 12 bytes shorter than it is, so the library would lose the last names; here it gets its full
 * length.
 */
final class SasPages extends InputStream {
  // Places in the file's header.
  private static final int WIDE_AT = 32;
  private static final int PADDED_AT = 35;
  private static final int ORDER_AT = 37;
  private static final int LENGTHS_AT = 196;

  private static final int YES = 0x33;
  private static final int NAMES = 0xFFFFFFFD; // the signature of a block of names
  private static final int KIND = 0x8F00; // the bits of a page's type that say what it holds
  private static final Set<Integer> WITHOUT_BLOCKS = Set.of(0x0100, 0x8000);
  private static final int LONGEST = 10_000_000; // bytes of a page, which is the library's limit

  private final InputStream in;
  private final ByteOrder order;
  private final int word;
  private final int length;
  private ByteBuffer page;

  /** From the file's start. It must have so many bytes. */
  SasPages(InputStream in, long size) throws IOException {
    this.in = in;
    byte[] start = IOUtils.toByteArray(in, LENGTHS_AT + 3 * Integer.BYTES);
    order = start[ORDER_AT] == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    word = start[WIDE_AT] == YES ? Long.BYTES : Integer.BYTES;
    ByteBuffer lengths =
        ByteBuffer.wrap(start)
            .order(order)
            .position(LENGTHS_AT + (start[PADDED_AT] == YES ? Integer.BYTES : 0));
    int header = lengths.getInt();
    length = lengths.getInt();
    if (Math.min(header, length) < start.length
        || Math.max(header, length) > Math.min(size, LONGEST)) {
      throw new EOFException();
    }
    page =
        ByteBuffer.wrap(ArrayUtils.addAll(start, IOUtils.toByteArray(in, header - start.length)));
  }

  @Override
  public int read() throws IOException {
    return advance() ? page.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int offset, int most) throws IOException {
    if (!advance()) {
      return -1;
    }
    int count = Math.min(most, page.remaining());
    page.get(into, offset, count);
    return count;
  }

  private boolean advance() throws IOException {
    if (!page.hasRemaining()) {
      page = ByteBuffer.wrap(in.readNBytes(length)).order(order);
      if (page.limit() == length && !WITHOUT_BLOCKS.contains(page.getShort(4 * word) & KIND)) {
        mend();
      }
    }
    return page.hasRemaining();
  }

  /** After four words, a page has its type, two counts, and then three words for each block. */
  private void mend() {
    int blocks = page.getShort(4 * word + 2 * Short.BYTES);
    for (int at = 4 * word + Long.BYTES; blocks-- > 0; at += 3 * word) {
      long from = number(at);
      long bytes = number(at + word);
      if (from < 0 || bytes < 0 || bytes > length || from > length - bytes) {
        // The library would pass over an IOException, and allocate what the block claims.
        throw new UncheckedIOException(new EOFException());
      }
      if (bytes > word + Short.BYTES
          && page.get(at + 2 * word) == 0
          && number((int) from) == NAMES) {
        page.putShort((int) from + word, (short) Math.min(Short.MAX_VALUE, bytes - word));
      }
    }
  }

  private long number(int at) {
    return word == Long.BYTES ? page.getLong(at) : page.getInt(at);
  }
}
