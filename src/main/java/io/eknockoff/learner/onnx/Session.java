package io.eknockoff.learner.onnx;

import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.ref.Cleaner;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An open model, freed by the garbage collector. It travels to Spark's executors as its file. */
final class Session implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Cleaner CLEANER = Cleaner.create();

  private final String file;
  private transient OrtSession open;

  Session(Path file) {
    this.file = file.toString();
    open = start(null);
  }

  private static OrtEnvironment environment() throws OrtException {
    // Its errors come back as exceptions, so it need not also print them.
    OrtEnvironment environment =
        OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
    environment.setTelemetry(false);
    return environment;
  }

  OrtSession get() {
    return open;
  }

  /** From the path if there are no bytes, since weights may lie in a second file beside it. */
  private OrtSession start(byte @Nullable [] bytes) {
    try {
      OrtEnvironment environment = environment();
      try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
        // Calls run side by side instead; threads within one would change a forest's rounding.
        options.setIntraOpNumThreads(1);
        OrtSession session =
            bytes == null
                ? environment.createSession(file, options)
                : environment.createSession(bytes, options);
        CLEANER.register(this, () -> close(session));
        return session;
      }
    } catch (OrtException e) {
      throw InputException.causedBy(e, "'%s' is not an ONNX model that can be run here", file);
    }
  }

  private static void close(OrtSession session) {
    try {
      session.close();
    } catch (OrtException e) {
      throw new IllegalStateException(e);
    }
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeObject(Files.readAllBytes(Path.of(file)));
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    open = start((byte[]) in.readObject());
  }
}
