package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.store.Scratch;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** An open file or standard input, unpacked if it is gzipped, with a limit on its size. */
@Internal
public final class Source implements Closeable {
  private static final int MAGIC = 128; // bytes that tell every format from the others

  private final Path file;
  private final long size;
  private final BoundedInputStream stored;
  private final boolean packed;
  private final InputStream bytes;
  private long expanded;
  private final List<Path> temporaries = new ArrayList<>();

  /** {@code raw} stays the caller's to close. */
  Source(Path file, InputStream raw, ProgressListener listener) throws IOException {
    this.file = file;
    size = !isPiped(file) && Files.isRegularFile(file) ? Files.size(file) : 0;

    stored = BoundedInputStream.builder().setInputStream(raw).get();
    InputStream buffered = new BufferedInputStream(stored);
    packed = start(buffered).startsWith("1f8b");
    InputStream plain =
        packed
            ? GzipCompressorInputStream.builder()
                .setInputStream(buffered)
                .setDecompressConcatenated(true)
                .get()
            : buffered;
    InputStream guarded =
        new ProxyInputStream(plain) {

          @Override
          protected void afterRead(int count) {
            expanded += Math.max(0, count);
            Limits.checkBytes(name(), expanded, stored.getCount());
            Limits.checkForeseen(name(), expanded, shareRead());
            listener.onProgress("Reading", size == 0 ? 0 : stored.getCount(), size);
          }
        };
    bytes = new BufferedInputStream(guarded);
  }

  /** Refuses a file that is too large to be read from end to end. */
  void checkSize() {
    Limits.checkBytes(name(), size, size);
  }

  static boolean isPiped(Path file) {
    return file.toString().equals("-");
  }

  static String start(InputStream in) throws IOException {
    in.mark(MAGIC);
    String hex = HexFormat.of().formatHex(in.readNBytes(MAGIC));
    in.reset();
    return hex;
  }

  /** What a message calls it. */
  public String name() {
    return isPiped(file) ? "Standard input" : "'" + file + "'";
  }

  /** The path that was given. */
  public Path file() {
    return file;
  }

  /** The contents, from the start. */
  public InputStream bytes() {
    return bytes;
  }

  /** The bytes of the contents that have been read. */
  long expanded() {
    return expanded;
  }

  /** How much of it has been read; NaN for a pipe, whose end is unknown. */
  public double shareRead() {
    return size == 0 ? Double.NaN : Math.min(1, (double) stored.getCount() / size);
  }

  /** The contents as a plain file. If that takes a copy, its name is gone once this is closed. */
  public Path seekable() throws IOException {
    return size > 0 && !packed ? file : copied();
  }

  /** The contents as a copy under a plain name, which is gone once this is closed. */
  public Path copied() throws IOException {
    Path made = temporary();
    try (OutputStream out = Files.newOutputStream(made)) {
      bytes.transferTo(out);
    }
    return made;
  }

  /** An empty file that is gone once this is closed. */
  public Path temporary() {
    Path made = Scratch.named();
    made.toFile().deleteOnExit();
    temporaries.add(made);
    return made;
  }

  @Override
  public void close() {
    // Windows keeps a file that is mapped.
    temporaries.forEach(copy -> FileUtils.deleteQuietly(copy.toFile()));
  }
}
