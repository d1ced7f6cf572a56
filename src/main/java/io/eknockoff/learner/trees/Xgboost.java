package io.eknockoff.learner.trees;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.eknockoff.learner.predictor.TermSum;
import io.eknockoff.regression.Ramp;
import io.eknockoff.regression.Term;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import java.util.HashMap;
import java.util.Map;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** One score's trees in XGBoost. No other class needs that library. */
final class Xgboost implements AutoCloseable {
  private static final double RATE = 0.1; // the usual compromise between accuracy and rounds
  private static final double RIDGE =
      5; // rows' worth of shrinkage, so that small leaves say little
  private static final int BINS = 128; // a finer cut gains little, and equal cuts share their cost

  private final int[] inputs;
  private final Map<String, Object> parameters;
  private final DMatrix table;
  private Booster booster;
  private int rounds;

  private interface Call<T> {
    T run() throws XGBoostError;
  }

  /** No trees yet, on some of a table's columns. */
  Xgboost(ColumnStore x, int[] inputs, int depth) {
    this.inputs = inputs;
    float[] cells = new float[Math.multiplyExact(x.rows(), inputs.length)];
    for (int a = 0; a < inputs.length; a++) {
      float[] column = x.column(inputs[a]);
      for (int i = 0; i < column.length; i++) {
        cells[i * inputs.length + a] = column[i];
      }
    }
    parameters =
        Map.of(
            "tree_method",
            "hist",
            "max_depth",
            depth,
            "max_bin",
            BINS,
            "eta",
            RATE,
            "lambda",
            RIDGE,
            "base_score",
            0,
            "nthread",
            1,
            "verbosity",
            0);
    table = call(() -> new DMatrix(cells, x.rows(), inputs.length, Float.NaN));
    booster = empty();
  }

  /** Throws a {@link LinkageError} if the library cannot be used. */
  static void check() {
    new Xgboost(new DenseColumns(new float[][] {{0, 1}}), new int[1], 1).close();
  }

  private static <T> T call(Call<T> call) {
    try {
      return call.run();
    } catch (XGBoostError e) {
      throw new IllegalStateException("XGBoost failed: " + e.getMessage(), e);
    }
  }

  private Booster empty() {
    return call(() -> XGBoost.train(table, new HashMap<>(parameters), 0, Map.of(), null, null));
  }

  /** Forgets its trees. */
  void restart() {
    booster.dispose();
    booster = empty();
    rounds = 0;
  }

  /** Grows one more tree, and returns each row's sum over all. */
  float[] add(float[] gradient, float[] weight) {
    float[][] rows =
        call(
            () -> {
              booster.boost(table, rounds++, gradient, weight);
              return booster.predict(table, true);
            });
    float[] sums = new float[rows.length];
    for (int i = 0; i < sums.length; i++) {
      sums[i] = rows[i][0];
    }
    return sums;
  }

  /** Adds the trees to one score of a model, as products of steps. */
  void addTo(TermSum model, int score) {
    Gson gson = new Gson();
    for (String tree : call(() -> booster.getModelDump((String) null, false, "json"))) {
      model.add(
          score, Term.ONE, add(gson.fromJson(tree, JsonObject.class), Term.ONE, model, score));
    }
  }

  /**
   * Adds a term for each split below a node: the path to it, times the step, times the difference
   * between its two sides' leftmost leaves. Returns the node's own leftmost leaf.
   */
  private double add(JsonObject node, Term path, TermSum model, int score) {
    if (node.has("leaf")) {
      return node.get("leaf").getAsDouble();
    }
    int column = inputs[Integer.parseInt(node.get("split").getAsString().substring(1))];
    float cut = node.get("split_condition").getAsFloat();
    JsonArray sides = node.getAsJsonArray("children");
    Term right = path.times(Ramp.step(column, cut, true));
    double below =
        add(
            sides.get(0).getAsJsonObject(),
            path.times(Ramp.step(column, cut, false)),
            model,
            score);
    model.add(score, right, add(sides.get(1).getAsJsonObject(), right, model, score) - below);
    return below;
  }

  @Override
  public void close() {
    booster.dispose();
    table.dispose();
  }
}
