package io.eknockoff.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Runs one benchmark by name; exits with 1 if it missed a target. */
public final class Benchmarks {
  /** A benchmark. */
  interface Body {
    void run(Harness harness) throws IOException, InterruptedException;
  }

  private Benchmarks() {}

  /** The name, then options as key=value. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Map<String, Body> all = new TreeMap<>();
    all.put("sign", SignTable::run);
    all.put("validity", Validity::run);
    all.put("gaps", GapStudies::run);
    all.put("reading", Reading::run);
    all.put("sets", Sets::run);
    all.put("shapes", Shapes::run);
    all.put("failures", Failures::run);
    all.put("rows", Studies::rows);
    all.put("kinds", Studies::kinds);
    all.put("kinship", Relatives::run);
    all.put("samplers", Comparison::samplers);
    all.put("tall", TallTables::run);
    all.put("wide", WideTables::run);
    all.put("networks", Networks::run);
    all.put("network-speed", NetworkSpeed::run);
    all.put("methods", Comparison::methods);
    all.put("constructions", Comparison::constructions);
    all.put("paper", Paper::run);
    all.put("knockpy", Knockpy::power);
    all.put("r-knockoff", RKnockoff::run);
    all.put("scale", Scale::run);
    all.put("hiv", HivStudy::run);
    all.put("speed", Speed::run);
    if (args.length == 0 || !all.containsKey(args[0])) {
      System.err.println(
          "usage: benchmarks/run "
              + String.join("|", all.keySet())
              + " [sets=N] [from=SEED] [runs=N] [only=PATTERN]");
      System.exit(2);
    }
    Harness harness = new Harness(args[0], List.of(args).subList(1, args.length));
    all.get(args[0]).run(harness);
    System.exit(harness.missed() ? 1 : 0);
  }
}
