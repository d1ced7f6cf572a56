package io.eknockoff.report;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The forms in which a result is printed. */
@Internal
public enum Format {
  TABLE,
  CSV,
  JSON;

  /** Writes selections in this form. */
  public void write(Writer out, List<Result> results) throws IOException {
    switch (this) {
      case TABLE -> TextReport.write(out, results);
      case CSV -> CsvReport.write(out, results);
      case JSON -> JsonReport.write(out, results);
    }
  }
}
