package io.eknockoff.learner.onnx;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.SequenceInfo;
import ai.onnxruntime.TensorInfo;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Rows;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tries a model on some rows, since its file says little of how it must be fed and read. */
final class Trial {
  private static final int ROWS = 1000; // of which one shows a score that is no probability
  private static final double ROUNDING = 1e-4; // of the largest answer, in a batch of another size
  private static final String UNKNOWN = "no level of any table";

  private final Dataset data;
  private final int rows;
  private final double[] table;
  private final List<String> notes = new ArrayList<>();

  Trial(Dataset data) {
    this.data = data;
    Rows some = Rows.of(data, Indices.spread(ROWS, data.rows()));
    rows = some.rows();
    table =
        Stream.of(Matrices.transpose(Column.restore(data.features().columns(), some.columns())))
            .flatMapToDouble(Arrays::stream)
            .toArray();
  }

  OnnxFunction open(Path file) {
    Session session = new Session(file);
    List<Input> inputs;
    Collection<NodeInfo> nodes;
    try {
      inputs = Input.of(session.get().getInputInfo().values(), data.features().columns());
      nodes = session.get().getOutputInfo().values();
    } catch (OrtException e) {
      throw InputException.causedBy(e, "'%s' is not an ONNX model that can be run here", file);
    }
    List<String> classes = List.copyOf(data.target().classLabels());
    Outlet output = predictions(outputs(nodes, Trial::predicts, session, inputs, classes));
    double[] answers = output.on(table, rows);
    requireRowByRow(output, answers);
    inputs.forEach(input -> noteUnknownLevels(output, input));
    double slack = OnnxFunction.LAST_BITS;
    boolean scores =
        !classes.isEmpty()
            && Arrays.stream(answers).anyMatch(one -> one < -slack || one > 1 + slack);
    if (scores) {
      notes.add(
          "The model gives no probabilities, so its answers are read as logits; if it is a regression on the classes' codes, treat the target as a number.");
    }
    int[] order =
        outputs(nodes, Trial::labels, session, inputs, classes).stream()
            .filter(labels -> answers.length == rows * classes.size())
            .findFirst()
            .flatMap(labels -> order(answers, labels.on(table, rows)))
            .orElse(Indices.range(answers.length / rows));
    return new OnnxFunction(output, order, scores, notes);
  }

  private static List<Outlet> outputs(
      Collection<NodeInfo> nodes,
      Predicate<NodeInfo> kind,
      Session session,
      List<Input> inputs,
      List<String> classes) {
    return nodes.stream()
        .filter(kind)
        .map(node -> new Outlet(session, inputs, node.getName(), classes))
        .toList();
  }

  private static boolean predicts(NodeInfo node) {
    return node.getInfo() instanceof TensorInfo tensor
        ? tensor.type == OnnxJavaType.FLOAT || tensor.type == OnnxJavaType.DOUBLE
        : node.getInfo() instanceof SequenceInfo sequence && sequence.sequenceOfMaps;
  }

  private static boolean labels(NodeInfo node) {
    return node.getInfo() instanceof TensorInfo tensor
        && (tensor.type == OnnxJavaType.INT64 || tensor.type == OnnxJavaType.STRING)
        && tensor.getShape().length == 1;
  }

  /** The first output that has as many numbers as the target needs; if none has, the first. */
  private Outlet predictions(List<Outlet> all) {
    if (all.isEmpty()) {
      throw new InputException(
          "The model has no output of numbers or probabilities; export one that gives more than labels.");
    }
    int needed = data.target().family().outputs();
    List<Outlet> fitting =
        all.stream()
            .filter(
                one -> {
                  int width = one.on(table, rows).length / rows;
                  return width == needed || (width == 1 && needed == 2);
                })
            .toList();
    if (fitting.size() > 1) {
      notes.add(
          Text.format(
              "Several of the model's outputs could be its prediction, and the first is tested: %s.",
              Text.list(fitting.stream().map(Outlet::name).toList())));
    }
    return (fitting.isEmpty() ? all : fitting).get(0);
  }

  /** If a row's answer depends on its batch, every replaced batch predicts worse. */
  private void requireRowByRow(Outlet output, double[] answers) {
    int skipped = rows / 2 | 1; // odd, to shift the batches of a fixed size too
    int kept = rows - skipped;
    double[] again =
        output.on(Arrays.copyOfRange(table, table.length / rows * skipped, table.length), kept);
    double size = Arrays.stream(answers).map(Math::abs).max().orElse(0);
    int from = answers.length - again.length;
    if (IntStream.range(0, again.length)
        .anyMatch(at -> Math.abs(again[at] - answers[from + at]) > ROUNDING * size)) {
      throw new InputException(
          "The model answers a row differently in another batch; export it in evaluation mode, with no dropout and no statistics of the batch.");
    }
  }

  /** An encoder that ignores unknown levels hides one that the table spells otherwise. */
  private void noteUnknownLevels(Outlet output, Input input) {
    if (input.type() != OnnxJavaType.STRING) {
      return;
    }
    double[] unknown;
    try {
      unknown = output.given(input, UNKNOWN).on(table, rows);
    } catch (InputException e) {
      return; // this model refuses a level that it does not know
    }
    notes.addAll(
        Text.naming(
            Text.format(
                "The model answers for these levels of '%s' as for unknown text, so check that it knows them by this spelling",
                input.name()),
            input.levels().stream()
                .filter(level -> Arrays.equals(output.given(input, level).on(table, rows), unknown))
                .map(level -> level.isEmpty() ? "the missing value" : level)
                .toList()));
  }

  /**
   * For each class, the column that most often wins where the model names that class. The
   * probabilities of a support vector machine, for one, are not in the order of its classes.
   */
  private Optional<int[]> order(double[] answers, double[] labels) {
    int width = answers.length / rows;
    int[][] wins = new int[width][width];
    for (int i = 0; i < rows && labels.length == rows; i++) {
      if (labels[i] >= 0) {
        int from = i * width;
        wins[(int) labels[i]][largest(width, k -> answers[from + k])]++;
      }
    }
    int[] order = new int[width];
    Arrays.setAll(
        order, c -> Arrays.stream(wins[c]).sum() == 0 ? -1 : largest(width, k -> wins[c][k]));
    int[] taken = Arrays.stream(order).filter(k -> k >= 0).toArray();
    if (Arrays.stream(taken).distinct().count() < taken.length) {
      return Optional.empty();
    }
    PrimitiveIterator.OfInt rest =
        Arrays.stream(Indices.minus(Indices.range(width), taken)).iterator();
    return Optional.of(Arrays.stream(order).map(k -> k >= 0 ? k : rest.nextInt()).toArray());
  }

  private static int largest(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count)
        .boxed()
        .max(Comparator.comparingDouble(value::applyAsDouble))
        .orElseThrow();
  }
}
