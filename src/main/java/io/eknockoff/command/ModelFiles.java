package io.eknockoff.command;

import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.OnnxModel;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.ZipFile;

/** Tells a saved model's format from its first bytes. */
final class ModelFiles {
  private static final int ONNX = 0x08; // the protocol buffer's tag of ir_version, its first field
  private static final int PICKLE = 0x80;
  private static final int HDF5 = 0x89;

  private ModelFiles() {}

  static Learner open(Path file) {
    int first;
    boolean foreign;
    try (InputStream in = Files.newInputStream(file)) {
      first = in.read();
      foreign = first == PICKLE || first == HDF5 || (first == 'P' && holdsPythonsModel(file));
    } catch (IOException e) {
      return Dl4jModel.saved(file); // which names what is wrong with it
    }
    if (foreign) {
      throw new InputException(
          "'%s' looks like a model that Python saved for itself; export it to ONNX, with torch.onnx.export or skl2onnx.",
          file);
    }
    return first == ONNX
            || (first != 'P' && file.toString().toLowerCase(Locale.ROOT).endsWith(".onnx"))
        ? OnnxModel.saved(file)
        : Dl4jModel.saved(file);
  }

  private static boolean holdsPythonsModel(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      return zip.stream().anyMatch(entry -> entry.getName().matches(".*\\.(pkl|h5)"));
    }
  }
}
