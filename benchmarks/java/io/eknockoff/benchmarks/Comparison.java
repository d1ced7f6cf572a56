package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/** All seven methods on the yardstick designs, and the choices within model-X. */
final class Comparison {
  static final List<ErrorRate> USUAL = List.of(ErrorRate.fdr(0.1));
  private static final List<ErrorRate> FDR = List.of(ErrorRate.fdr(0.2));

  private Comparison() {}

  private static Map<String, LongFunction<Planted>> designs() {
    Map<String, LongFunction<Planted>> designs = new LinkedHashMap<>();
    designs.put("paper", Yardsticks.paper(2000, 400));
    designs.put(
        "ar", Yardsticks.planted(Yardsticks.autoregressive(600, 500, 0.7), Response.STRAIGHT, 7));
    designs.put("hiv curved", Yardsticks.planted(Yardsticks.hiv(), Response.CURVED, 9));
    designs.put("communities", Yardsticks.planted(Yardsticks.communities(), Response.CURVED, 12));
    designs.put("mice", Yardsticks.planted(Yardsticks.mice(0.9), Response.STRAIGHT, 10));
    designs.put("hidden", Yardsticks.hidden(Yardsticks.autoregressive(2000, 200, 0.5)));
    return designs;
  }

  static void methods(Harness harness) throws IOException {
    for (Map.Entry<String, LongFunction<Planted>> design : designs().entrySet()) {
      for (Method method : Method.values()) {
        row(
            harness,
            design,
            Text.label(method),
            method == Method.DEEPPINK ? 20 : 50,
            EKnockoff.withDefaults().with(method),
            USUAL);
      }
    }
  }

  /**
   * The knockoff methods on real features, with the sampler that each chooses and with a Gaussian
   * one.
   */
  static void samplers(Harness harness) throws IOException {
    Map<String, LongFunction<Planted>> designs = designs();
    designs.keySet().removeAll(List.of("paper", "hidden"));
    designs.put("tumours", Yardsticks.planted(Yardsticks.tumours(), Response.STRAIGHT, 10, 12));
    for (Map.Entry<String, LongFunction<Planted>> design : designs.entrySet()) {
      for (Method method : List.of(Method.SIGN, Method.RANK, Method.MX, Method.PC)) {
        EKnockoff settings = EKnockoff.withDefaults().with(method);
        row(harness, design, Text.label(method), 200, settings);
        row(harness, design, Text.label(method) + " gaussian", 50, settings.with(Sampler.GAUSSIAN));
      }
    }
  }

  static void constructions(Harness harness) throws IOException {
    EKnockoff mx = EKnockoff.withDefaults().with(Method.MX);
    Map<String, LongFunction<Planted>> designs = designs();
    designs.keySet().retainAll(List.of("ar", "communities", "mice"));
    designs.put(
        "exchangeable",
        Yardsticks.planted(Yardsticks.exchangeable(600, 200), Response.STRAIGHT, 7));
    for (Map.Entry<String, LongFunction<Planted>> design : designs.entrySet()) {
      for (Construction construction : Construction.values()) {
        row(
            harness,
            design,
            Text.label(construction),
            construction == Construction.SDP ? 4 : 12,
            mx.with(construction));
      }
      for (Sampler sampler : List.of(Sampler.SPARSE, Sampler.SEQUENTIAL)) {
        row(harness, design, Text.label(sampler), 4, mx.with(sampler));
      }
    }
  }

  private static void row(
      Harness harness,
      Map.Entry<String, LongFunction<Planted>> design,
      String name,
      int sets,
      EKnockoff settings)
      throws IOException {
    row(harness, design, name, sets, settings, FDR);
  }

  private static void row(
      Harness harness,
      Map.Entry<String, LongFunction<Planted>> design,
      String name,
      int sets,
      EKnockoff settings,
      List<ErrorRate> rates)
      throws IOException {
    String row = design.getKey() + " " + name;
    if (harness.wants(row)) {
      System.out.println(harness.measure(row, sets, design.getValue(), settings, rates).line(row));
    }
  }
}
