package io.eknockoff.cli;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.Problem;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say where the data are and what each column is for. */
final class InputOptions {
  @Parameters(paramLabel = "FILE", description = "The table.")
  private Path file;

  @Option(
      names = "--exclude",
      paramLabel = "NAME",
      split = ",",
      description = "Columns to leave out.")
  private List<String> excluded = new ArrayList<>();

  List<Path> files() {
    return List.of(file);
  }

  List<Problem> load(List<String> targets) {
    Table table = TableFiles.read(file, ReadOptions.detect());
    List<String> names = targets.stream().flatMap(list -> Stream.of(list.split(","))).toList();
    Set<Integer> others =
        Stream.concat(names.stream(), excluded.stream())
            .map(table::position)
            .collect(Collectors.toSet());
    Features.Builder features = Features.builder();
    IntStream.range(0, table.names().size())
        .filter(j -> !others.contains(j))
        .forEach(j -> features.numeric(table.names().get(j), table.numbers(j)));
    return List.of(
        new Problem(
            features.build(),
            names.stream()
                .map(name -> Target.numeric(name, table.numbers(table.position(name))))
                .toList(),
            table.notes()));
  }
}
