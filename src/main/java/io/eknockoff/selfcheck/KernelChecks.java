package io.eknockoff.selfcheck;

import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.SMatrix;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Cholesky;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Randoms;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Each tensor kernel beside plain Java, on seeded numbers. A check gives its largest difference as
 * a share of what rounding allows.
 */
@Internal
public final class KernelChecks {
  private static final int SIZE = 130; // more than one block of a Cholesky factor
  private static final double DOUBLE = 1e-7; // the rounding of a solve of that size
  private static final double FLOAT = 1e-3; // of a sum of as many float products
  private static final int SAMPLED = 100_000; // rows whose moments have a standard error of 0.004
  private static final double SAMPLING = 0.02; // five of those

  private final Map<String, DoubleSupplier> checks = new LinkedHashMap<>();

  private KernelChecks() {}

  /** The checks by name. */
  public static Map<String, DoubleSupplier> all(Run run) {
    KernelChecks all = new KernelChecks();
    all.products(Matrices.normals(SIZE, SIZE + 7, 1), Matrices.normals(SIZE, SIZE + 7, 2));
    // Two columns with correlation 0.6, whose knockoffs' moments have a formula.
    double s = 0.99 * 2 * (1 - 0.6);
    double[][] moments = {{1, 0.6, 1 - s, 0.6}, {0.6, 1, 0.6, 1 - s}};
    all.add("Gaussian knockoffs", moments, SAMPLING, on -> knockoffMoments(on, run));
    all.draws(run);
    return all.checks;
  }

  /** What a GPU makes in place of the CPU's loops. */
  private void draws(Run run) {
    long[] streams = {-3, 5, Long.MAX_VALUE};
    long[] ids = new SplittableRandom(1).longs(SIZE).toArray();
    double[][] uniforms =
        Matrices.of(streams.length, SIZE, (s, i) -> Run.uniform(streams[s], ids[i]));
    add("uniform numbers", uniforms, DOUBLE, on -> Randoms.uniforms(streams, on.whole(ids), on));
    beside(
        "normal numbers",
        on -> Randoms.normals(1, 3, ids, on),
        on -> Randoms.normals(1, 3, on.whole(ids), on));
    double[][] table = Matrices.normals(3 * SIZE, 4, 3);
    for (double[] row : table) {
      row[1] = row[0] + row[1] > 0 ? 1 : 0;
      row[2] = Math.floor(3 * Math.exp(row[0] + row[2] / 2));
      row[3] = row[0] * row[0] + row[3] / 3;
    }
    Features x = Features.of(table).withGroup("pair", List.of("x2", "x4"));
    Function<Boolean, Function<Scope, INDArray>> drawn =
        loop ->
            on -> {
              ConditionalDraws draws = ConditionalDraws.once(x, x.units(), run);
              RowBlock block = new RowBlock(Rows.all(x.store()), on);
              return loop ? draws.byLoop(block) : draws.byTensors(block);
            };
    beside("conditional draws", drawn.apply(true), drawn.apply(false));
  }

  private void beside(
      String name, Function<Scope, INDArray> loop, Function<Scope, INDArray> kernel) {
    checks.put(
        name,
        () -> {
          try (Scope scope = new Scope()) {
            return error(Tensors.doubles(loop.apply(scope)), kernel) / FLOAT;
          }
        });
  }

  private void products(double[][] a, double[][] b) {
    float[][] lowA = Matrices.floats(a);
    float[][] lowB = Matrices.floats(b);
    double[][] inner = Matrices.times(a, Matrices.transpose(b));
    double[][] square = Matrices.times(a, Matrices.transpose(a));
    int[] some = {5, 0, 5, 77};
    add("transfers", Matrices.transpose(a), FLOAT / SIZE, on -> on.copy(on.of(lowA).transpose()));
    add("double product", inner, DOUBLE / SIZE, on -> on.inner(on.of(a), on.of(b)));
    add("float product", inner, FLOAT, on -> on.inner(on.of(lowA), on.of(lowB)));
    Function<Scope, INDArray> views =
        on -> {
          INDArray into = Tensors.block(on.zeros(DataType.DOUBLE, 6, 6), 1, 4, 2, 5);
          INDArray right = Tensors.rows(on.of(b), 2, 5);
          return Tensors.gemm(1, Tensors.rows(on.of(a), 2, 5), false, right, true, 0, into);
        };
    add("product of views", Matrices.take(inner, new int[] {2, 3, 4}), DOUBLE / SIZE, views);
    Function<Scope, INDArray> picks = on -> on.pullColumns(on.pull(on.of(a), some), some);
    add("picking rows and columns", Matrices.take(a, some), DOUBLE / SIZE, picks);
    double[][] sums = Matrices.of(1, SIZE, (i, j) -> Arrays.stream(a[j]).sum());
    add("row sums", sums, DOUBLE / SIZE, on -> on.of(Tensors.rowSums(on.of(a))));
    double[][] steps = Matrices.of(SIZE, a[0].length, (i, j) -> a[i][j] > 0.3 ? 1 : 0);
    add("step", steps, DOUBLE / SIZE, on -> Tensors.step(on.of(a), 0.3));
    double[][] larger = Matrices.of(SIZE, a[0].length, (i, j) -> Math.max(a[i][j], b[i][j]));
    add("maximum", larger, DOUBLE / SIZE, on -> Tensors.maximum(on.of(a), on.of(b)));
    double[][] raised = Matrices.of(SIZE, SIZE, (i, j) -> square[i][j] + (i == j ? 2 : 0));
    add("diagonal", raised, DOUBLE / SIZE, on -> Tensors.addToDiagonal(on.of(square), 2));
    Function<Scope, Cholesky> root = on -> Cholesky.of(on.of(square), on).orElseThrow();
    add("Cholesky inverse", Matrices.invert(square), DOUBLE, on -> root.apply(on).inverse(on));
    double[][] right = Matrices.times(square, b);
    add("Cholesky solve", b, DOUBLE, on -> root.apply(on).solve(on.of(right), on));
    double[][] sizes = Matrices.of(a[0].length, SIZE, (i, j) -> Math.abs(b[j][i]));
    Function<Scope, INDArray> absolute =
        on -> on.of(new DenseColumns(lowB).products(lowA, ColumnStore.Form.SIZES));
    add("absolute products", Matrices.times(a, sizes), FLOAT, absolute);
  }

  private static INDArray knockoffMoments(Scope scope, Run run) {
    double[][] mixing = {{1, 0.6}, {0, 0.8}};
    Features features = Features.of(Matrices.times(Matrices.normals(SAMPLED, 2, 1), mixing));
    ColumnStore x = features.store();
    GaussianLaw law = GaussianLaw.shrunk(x, scope, run);
    SMatrix s = SMatrix.of(law, features.units(), Construction.CONDITIONAL, run);
    INDArray copies = GaussianKnockoffs.of(law, s, features.units(), run).draw(Rows.all(x), scope);
    INDArray both = scope.of(ArrayUtils.addAll(Tensors.floats(copies), x.columns()));
    return scope.inner(copies, both).divi(SAMPLED);
  }

  private void add(String name, double[][] right, double slack, Function<Scope, INDArray> kernel) {
    checks.put(name, () -> error(right, kernel) / slack);
  }

  /** A kernel's largest difference from the right rows, measured without any tensor operation. */
  public static double error(double[][] right, Function<Scope, INDArray> kernel) {
    try (Scope scope = new Scope()) {
      double[][] got = Tensors.doubles(kernel.apply(scope));
      if (got.length != right.length || got[0].length != right[0].length) {
        return Double.NaN;
      }
      double[][] gaps = Matrices.of(got.length, got[0].length, (i, j) -> got[i][j] - right[i][j]);
      return Stream.of(gaps).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElseThrow();
    }
  }
}
