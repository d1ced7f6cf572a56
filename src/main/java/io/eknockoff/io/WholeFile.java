package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import org.apache.commons.lang3.StringUtils;

/** Writes a file whole or not at all. */
@Internal
public final class WholeFile {
  /** What goes into a file. */
  @FunctionalInterface
  public interface Content {
    /** Writes it. */
    void writeTo(Writer out) throws IOException;
  }

  private static final Path STDIN = Path.of("/dev/stdin");
  private static final int NAMED = 48; // characters of the output's name, so that a draft's fits

  private WholeFile() {}

  /** Refuses a path that cannot be written, or that is one of the other files. */
  public static void check(Path file, List<Path> others) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw new InputException("Cannot write '%s': it is a folder.", file);
    }
    if (!Files.isDirectory(folder)) {
      throw new InputException("Cannot write '%s': its folder does not exist.", file);
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new InputException("Cannot write '%s': permission is denied.", file);
    }
    try {
      for (Path given : others) {
        // Standard input may be redirected from the very file.
        Path other = Source.isPiped(given) && Files.isRegularFile(STDIN) ? STDIN : given;
        if (Files.exists(file) && Files.exists(other)
            ? Files.isSameFile(file, other)
            : file.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize())) {
          String role = other.equals(given) ? "'" + given + "'" : "the standard input";
          throw new InputException(
              "Refusing to write '%s' over %s, which this command also uses.", file, role);
        }
      }
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  /** Writes UTF-8 text beside the file, and moves it into place when it is complete. */
  public static void write(Path file, Content content) {
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        // A device or a pipe cannot be replaced.
        fill(file, content);
        return;
      }
      Path real = Files.exists(file) ? file.toRealPath() : file;
      String name = StringUtils.left(String.valueOf(real.getFileName()), NAMED);
      Path draft = real.resolveSibling(name + ".eknockoff-" + UUID.randomUUID() + ".part");
      draft.toFile().deleteOnExit();
      try {
        fill(draft, content);
        if (Files.exists(real)
            && real.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(real));
        }
        Files.move(draft, real, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure("write", file, e);
    }
  }

  private static void fill(Path file, Content content) throws IOException {
    try (Writer out = Files.newBufferedWriter(file, StandardCharsets.UTF_8)) {
      content.writeTo(out);
    }
  }

  /** A failed read or write as one sentence. */
  public static InputException failure(String verb, Object file, Exception e) {
    Throwable cause = e instanceof UncheckedIOException && e.getCause() != null ? e.getCause() : e;
    String reason =
        cause instanceof NoSuchFileException
            ? "there is no such file"
            : cause instanceof AccessDeniedException
                ? "permission is denied"
                : cause instanceof EOFException
                    ? "it ends too early"
                    : String.valueOf(cause.getMessage()).replaceAll("[.\\s]+$", "");
    return new InputException("Cannot %s '%s': %s.", verb, file, reason);
  }
}
