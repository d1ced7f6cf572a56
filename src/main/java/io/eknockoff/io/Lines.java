package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.io.CharArrayReader;
import java.io.IOException;
import java.io.Reader;
import org.apache.commons.io.input.SequenceReader;

/** The lines of a text, one at a time and none beyond the limit. Any line end will do. */
@Internal
public final class Lines {
  private static final int BUFFER = 1 << 16; // characters at first; a longer line doubles it

  private final Reader text;
  private final String source;
  private char[] buffer = new char[BUFFER];
  private int from;
  private int to;
  private int next;
  private int filled;
  private long number;

  /** Reads from the start; {@code source} is what a message calls the text. */
  public Lines(Reader text, String source) {
    this.text = text;
    this.source = source;
  }

  /** Moves to the next line, if there is one. */
  public boolean advance() throws IOException {
    boolean returned = next > to && buffer[to] == '\r';
    from = next;
    if (returned && (from < filled || fill()) && buffer[from] == '\n') {
      from++;
    }
    int length = 0;
    do {
      length = end(buffer, from + length, filled) - from;
    } while (from + length == filled && fill());
    to = from + length;
    next = Math.min(filled, to + 1);
    number++;
    return next > from;
  }

  private static int end(char[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] != '\n' && text[at] != '\r') {
      at++;
    }
    return at;
  }

  private boolean fill() throws IOException {
    Limits.checkLine(source, (long) filled - from);
    if (filled == buffer.length) {
      char[] into = 2 * from < filled ? new char[2 * buffer.length] : buffer;
      System.arraycopy(buffer, from, into, 0, filled - from);
      buffer = into;
      filled -= from;
      from = 0;
    }
    int count = text.read(buffer, filled, buffer.length - filled);
    filled += Math.max(0, count);
    return count > 0;
  }

  /** The line's number, from 1. */
  public long number() {
    return number;
  }

  /** Holds the line at [{@link #from}, {@link #to}), until the next is read. */
  public char[] buffer() {
    return buffer;
  }

  /** Where the line starts. */
  public int from() {
    return from;
  }

  /** Where it ends. */
  public int to() {
    return to;
  }

  /** The line as a string. */
  public String line() {
    return new String(buffer, from, to - from);
  }

  /** The text from the start of this line on. */
  public Reader rest() {
    return new SequenceReader(new CharArrayReader(buffer, from, filled - from), text);
  }
}
