package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Bytes as text. A byte-order mark or the pattern of zero bytes marks UTF-16 and UTF-32. Anything
 * else is UTF-8, where a byte that cannot be is read as Windows-1252, and the reader says so.
 */
@Internal
public final class Decoder extends Reader {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final int BUFFER =
      1 << 13; // with a larger one, the decoding is compiled only late

  private final InputStream in;
  private final CharsetDecoder decoder;
  private final boolean lenient;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER);
  private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();
  private boolean ended;
  private boolean guessed;

  public Decoder(InputStream in, @Nullable Charset given) throws IOException {
    this.in = in;
    byte[] start = in.readNBytes(4);
    String hex = HexFormat.of().formatHex(start);
    String marked =
        hex.matches("fffe0000|..000000")
            ? "UTF-32LE"
            : hex.matches("0000feff|000000..")
                ? "UTF-32BE"
                : hex.matches("fffe.*|..00..00")
                    ? "UTF-16LE"
                    : hex.matches("feff.*|00..00..") ? "UTF-16BE" : "UTF-8";
    decoder = (given != null ? given : Charset.forName(marked)).newDecoder();
    lenient = given == null && marked.equals("UTF-8");
    bytes.put(start).flip();
    while (fill() && chars.get(chars.position()) == '\uFEFF') {
      chars.get();
    }
  }

  /** Whether some bytes were taken as Windows-1252. */
  public boolean guessed() {
    return guessed;
  }

  private boolean fill() throws IOException {
    while (!chars.hasRemaining() && (!ended || bytes.hasRemaining())) {
      bytes.compact();
      int count = ended ? -1 : in.read(bytes.array(), bytes.position(), bytes.remaining());
      ended = count < 0;
      bytes.position(bytes.position() + Math.max(0, count)).flip();
      chars.clear();
      while (decoder.decode(bytes, chars, ended).isError() && chars.hasRemaining()) {
        if (!lenient) {
          throw new IOException(
              "it is not valid "
                  + decoder.charset().name()
                  + " text; name its encoding with --encoding");
        }
        guessed = true;
        chars.put(new String(new byte[] {bytes.get()}, WINDOWS));
      }
      chars.flip();
    }
    return chars.hasRemaining();
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, chars.remaining());
    chars.get(into, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
