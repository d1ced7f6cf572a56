package io.eknockoff.learner.network;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.ZipFile;
import org.deeplearning4j.util.ModelSerializer;
import org.nd4j.linalg.dataset.api.preprocessor.DataNormalization;

/** Reads what DL4J's {@code ModelSerializer} saved. */
@Internal
public final class Dl4jFile {
  private Dl4jFile() {}

  /** The network or graph, with its normalizer. */
  public static Dl4jNetwork load(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new InputException("Cannot read the model '%s': there is no such file.", file);
    }
    try (ZipFile zip = new ZipFile(file.toFile());
        InputStream json =
            zip.getInputStream(Objects.requireNonNull(zip.getEntry("configuration.json")));
        Reader text = new InputStreamReader(json, StandardCharsets.UTF_8)) {
      if (zip.getEntry("preprocessor.bin") != null) {
        throw new InputException(
            "The model '%s' holds a serialised Java preprocessor, which is not loaded; save it with a normalizer instead.",
            file);
      }
      boolean isGraph = new Gson().fromJson(text, JsonObject.class).has("vertices");
      Object normalizer =
          zip.getEntry("normalizer.bin") == null
              ? null
              : ModelSerializer.restoreNormalizerFromFile(file.toFile());
      return Dl4jNetwork.trained(
          isGraph
              ? ModelSerializer.restoreComputationGraph(file.toFile(), false)
              : ModelSerializer.restoreMultiLayerNetwork(file.toFile(), false),
          (DataNormalization) normalizer);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "'%s' is not a network that DL4J's ModelSerializer saved, with a single-input normalizer if any.",
          file);
    }
  }
}
