package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WordingTest {
  private static final Wording PYTHON =
      new Wording(
          Set.of(
              "fdr",
              "fdp",
              "kfwer",
              "threads",
              "keep",
              "train-share",
              "repeats",
              "layers",
              "group-above",
              "event",
              "exposure",
              "task",
              "knockoffs"),
          Map.of("threads", "n_jobs"),
          "=");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "identifiers (--keep makes one a feature): a--keep, --other.|identifiers (`keep` makes one a feature): a--keep, --other.",
        "use --task classification, or --task ordinal.|use task=\"classification\", or task=\"ordinal\".",
        "--task cannot be 'x --keep y'.|`task` cannot be 'x --keep y'.",
        "only to --learner trees, dnn or krr.|only to learner=\"trees\", \"dnn\" or \"krr\".",
        "add --missing-target=-0.5.|add missing_target=-0.5.",
        "give --memory 12g, or less.|give memory=\"12g\", or less.",
        "add --cluster 'the \"site\"'.|add cluster=\"the \\\"site\\\"\".",
        "the rows' order; add --time NAME, or --cluster id.x.|the rows' order; add time=..., or cluster=\"id.x\".",
        "use --target days --event dead, or|use \"days\" as the target, with event=\"dead\", or",
        "--event and --exposure conflict.|`event` and `exposure` conflict.",
        "for option '--threads': 'x'; see 'select --help'.|for option `n_jobs`: 'x'."
      })
  void flagsBecomeArguments(String said, String expected) {
    assertThat(PYTHON.apply(said)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "--fdr 7,fdr",
    "--fdp 7,fdp",
    "--kfwer 0,kfwer",
    "--train-share 2,train_share",
    "--repeats 0,repeats",
    "--threads 0,n_jobs",
    "--learner dnn --layers 0,layers",
    "--group-above 2,group_above",
    "--knockoffs k.csv,knockoffs"
  })
  void aRefusalOfTheLibraryNamesTheArgument(String flags, String argument) {
    assertThat(PYTHON.apply(Ran.of("select x --target y", flags).err()))
        .contains("(`" + argument + "`)");
  }
}
