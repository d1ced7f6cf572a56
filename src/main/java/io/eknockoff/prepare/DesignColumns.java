package io.eknockoff.prepare;

import io.eknockoff.data.Target;
import io.eknockoff.io.Names;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.Table;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns that say how the rows were gathered. */
final class DesignColumns {
  private static final Pattern LAST_PART = Pattern.compile("(?<=.)[-_. /:#][^-_. /:#]*$");

  private final Table table;
  private final Names names;
  private final Roles roles;

  DesignColumns(Table table, Names names, Roles roles) {
    this.table = table;
    this.names = names;
    this.roles = roles;
  }

  /** A column of labels, even if they are numbers. */
  private Variable labels(String name) {
    return Variable.of(table, names.one(name), Variable.Reading.LABELS, Codes.of(roles));
  }

  private Variable given(String name) {
    return Variable.of(table, names.one(name), Variable.Reading.NUMBERS, Codes.of(roles));
  }

  /** A column of numbers that are 0 or more. */
  Variable amounts(String name, String what) {
    Variable variable = given(name);
    double[] values = variable.values();
    for (int i = 0; i < values.length; i++) {
      if (variable.isText()
          ? !Double.isNaN(values[i])
          : values[i] < 0 || Double.isInfinite(values[i])) {
        throw new InputException(
            "Column '%s' holds '%s' in %s, which cannot be %s.",
            variable.name(), table.texts(names.one(name)).get(i), table.place(i), what);
      }
    }
    return variable;
  }

  /** Adds the rows that lack one of these columns' values, or count for nothing, and says so. */
  void drop(BitSet dropped, List<String> notes) {
    RowRoles said = roles.rows();
    for (String name : said.columns()) {
      Variable variable =
          name.equals(said.weights()) || name.equals(said.exposure()) ? given(name) : labels(name);
      BitSet gaps = variable.gaps();
      gaps.andNot(dropped);
      if (!gaps.isEmpty()) {
        FeatureColumns.refuseIfStrict(roles, variable.name(), table.place(gaps.nextSetBit(0)));
      }
      drop(gaps, "no value" + variable.coded() + " for", variable.name(), dropped, notes);
    }
    for (String name :
        Stream.of(said.weights(), said.exposure()).filter(Objects::nonNull).toList()) {
      Variable variable = amounts(name, name.equals(said.weights()) ? "a weight" : "an exposure");
      BitSet zeros = new BitSet();
      Arrays.stream(Indices.where(table.rows(), i -> variable.values()[i] == 0 && !dropped.get(i)))
          .forEach(zeros::set);
      drop(zeros, "0 for", variable.name(), dropped, notes);
    }
  }

  private void drop(BitSet more, String why, String name, BitSet dropped, List<String> notes) {
    dropped.or(more);
    if (!more.isEmpty() && dropped.cardinality() == table.rows()) {
      throw new InputException("Every row that is left has %s '%s'.", why, name);
    }
    if (!more.isEmpty()) {
      notes.add(
          Text.format(
              "%d of %d rows have %s '%s' and are dropped.",
              more.cardinality(), table.rows(), why, name));
    }
  }

  /** The design of some rows, on a target whose name stands in any refusal. */
  RowDesign design(String target, int[] rows, List<String> notes) {
    RowRoles said = roles.rows();
    Target built = Target.numeric(target, new double[rows.length]);
    if (said.cluster() != null) {
      Variable labels = labels(said.cluster());
      try {
        built = built.withClusters(clusters(labels.take(rows), notes));
      } catch (InputException e) {
        throw labels.lacking().isEmpty()
            ? e
            : new InputException(
                "%s Rows without a cluster%s were dropped; --not-missing keeps them.",
                String.valueOf(e.getMessage()), labels.coded());
      }
    }
    if (said.time() != null) {
      built = built.withTimes(Chronology.of(given(said.time()).take(rows)));
    }
    if (said.kinship() != null) {
      Optional<Path> file = said.kinshipFile();
      built =
          file.isPresent()
              ? built.withKinship(KinshipFile.read(file.get(), table, rows, notes))
              : built.withEstimatedKinship();
    }
    if (said.weights() != null) {
      double[] weights = amounts(said.weights(), "a weight").take(rows).values();
      built = built.withWeights(weights);
      if (Arrays.stream(weights).allMatch(weight -> weight == Math.rint(weight))) {
        notes.add(
            "The weights are read as sampling weights; if they count repeated rows, write each row so many times instead.");
      }
    }
    if (said.environment() != null) {
      List<String> labels = labels(said.environment()).take(rows).labels();
      built =
          said.atLeast() == null
              ? built.withEnvironments(labels)
              : built.withEnvironments(labels, said.atLeast());
    }
    return built.design();
  }

  private static List<String> clusters(Variable variable, List<String> notes) {
    List<String> labels = variable.labels();
    if (Set.copyOf(labels).size() < labels.size()) {
      return labels;
    }
    List<String> stems = stems(labels);
    int count = Set.copyOf(stems).size();
    if (count == labels.size() || count < Dependence.LEAST_UNITS) {
      throw new InputException(
          "Column '%s' has another value in every row, so it makes no clusters.", variable.name());
    }
    notes.add(
        Text.format(
            "Column '%s' differs in every row, so its last part is cut off: '%s' is in cluster '%s', one of %d.",
            variable.name(), labels.get(0), stems.get(0), count));
    return stems;
  }

  /** Labels such as 309_1 and 309_2 without the part that numbers a subject's rows. */
  static List<String> stems(List<String> labels) {
    return labels.stream().allMatch(Numbers::isNumber)
        ? labels
        : labels.stream().map(label -> LAST_PART.matcher(label).replaceFirst("")).toList();
  }
}
