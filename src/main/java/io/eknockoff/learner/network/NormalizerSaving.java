package io.eknockoff.learner.network;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.util.List;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.nd4j.linalg.dataset.api.preprocessor.Normalizer;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.NormalizerSerializer;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.NormalizerSerializerStrategy;
import org.nd4j.linalg.dataset.api.preprocessor.serializer.NormalizerType;
import org.nd4j.linalg.env.EnvironmentalAction;

/**
 * Mends {@code ModelSerializer.writeModel} with a normalizer. In DL4J 1.0.0-M2.1 the normalizer's
 * writer closes the archive, and the flush that follows throws with any Commons IO since 2.6, its
 * own included. ND4J makes one of these as it starts, and its writers then leave an archive open.
 */
@Internal
public final class NormalizerSaving implements EnvironmentalAction {
  private static final String OPT_OUT = "EKNOCKOFF_LEAVE_DL4J_ALONE";

  /** For ND4J's service loader. */
  @SuppressWarnings("unchecked") // ND4J holds its writers as raw types
  public NormalizerSaving() {
    if (System.getenv(OPT_OUT) == null) {
      try {
        Field field = NormalizerSerializer.class.getDeclaredField("strategies");
        field.setAccessible(true);
        ((List<NormalizerSerializerStrategy<Normalizer<?>>>)
                field.get(NormalizerSerializer.getDefault()))
            .replaceAll(
                one -> one.getSupportedType() == NormalizerType.CUSTOM ? one : new Open<>(one));
      } catch (ReflectiveOperationException | RuntimeException e) {
        // Another ND4J must still start. If it has the fault, writeModel says so by throwing.
      }
    }
  }

  @Override
  public String targetVariable() {
    return OPT_OUT;
  }

  @Override
  public void process(String value) {
    // ND4J calls this only if the variable is set, and then nothing was changed.
  }

  private record Open<T extends Normalizer<?>>(NormalizerSerializerStrategy<T> writer)
      implements NormalizerSerializerStrategy<T> {
    @Override
    @SuppressWarnings("deprecation") // its successor is missing from the Commons IO of DL4J itself
    public void write(T normalizer, OutputStream stream) throws IOException {
      writer.write(
          normalizer,
          stream instanceof ZipOutputStream ? new CloseShieldOutputStream(stream) : stream);
    }

    @Override
    public T restore(InputStream stream) throws IOException {
      return writer.restore(stream);
    }

    @Override
    public NormalizerType getSupportedType() {
      return writer.getSupportedType();
    }
  }
}
