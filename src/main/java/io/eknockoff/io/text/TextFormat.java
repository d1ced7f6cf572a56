package io.eknockoff.io.text;

import io.eknockoff.io.Decoder;
import io.eknockoff.io.Grid;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.StringReader;
import java.util.Set;
import org.apache.commons.io.input.SequenceReader;

/** CSV and its relatives: whatever no other format recognises. */
@Internal
public final class TextFormat implements TableFormat {
  @Override
  public boolean recognises(String start) {
    return true;
  }

  @Override
  public Set<String> flags() {
    return Set.of("--delimiter", "--encoding", "--header", "--skip", "--decimal");
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Decoder text = new Decoder(source.bytes(), options.encoding());
    Preamble preamble = new Preamble(text, source.name(), options.skip());
    String sample = Delimiters.sample(preamble.rest(), source.name());
    char delimiter = options.delimiter() != null ? options.delimiter() : Delimiters.detect(sample);
    Grid grid = new Grid(source.name(), options, delimiter != ';', false, source::shareRead);
    if (delimiter == '\t') {
      grid.allowTrimmed();
    }
    String lead = preamble.passTo(grid.margins(), sample, delimiter);
    new DelimitedText(grid, delimiter)
        .read(new SequenceReader(new StringReader(lead + sample), preamble.rest()), source.name());
    if (text.guessed()) {
      grid.note(
          source.name()
              + " is not UTF-8 and is read as Windows-1252; if names look wrong, give --encoding.");
    }
    return grid.finish();
  }
}
