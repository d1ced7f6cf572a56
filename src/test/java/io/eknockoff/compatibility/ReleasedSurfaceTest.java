package io.eknockoff.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Everything that was released is still there. Each run writes the present surface to {@code
 * target/surface}; a release copies it over {@code src/test/resources/released}.
 */
public class ReleasedSurfaceTest {
  private static void assertKept(String file, Set<String> present) throws IOException {
    Files.write(Files.createDirectories(Path.of("target/surface")).resolve(file), present);
    assertThat(Files.readAllLines(Path.of("src/test/resources/released", file)))
        .isNotEmpty()
        .filteredOn(fact -> !present.contains(fact))
        .as("Released, and now gone or changed")
        .isEmpty();
  }

  @Test
  void everyReleasedTypeAndMemberIsUnchanged() throws IOException {
    assertKept("java.txt", JavaSurface.ofProduct());
  }

  @Test
  void everyReleasedFlagJsonKeyAndCsvColumnIsUnchanged() throws IOException {
    assertKept("commands.txt", CommandSurface.ofProduct());
  }

  /** A small API. */
  public interface Sample {
    List<String> names(int count);

    @Internal
    void hidden();
  }

  @Test
  void aSignatureIsRecordedInFullAndAnInternalOneOnlyAsADuty() {
    String name = Sample.class.getName();
    assertThat(JavaSurface.of(List.of(Sample.class, JavaSurface.class)))
        .containsExactlyInAnyOrder(
            "public abstract static interface " + name,
            "public abstract java.util.List<java.lang.String> " + name + ".names(int)",
            name + " asks for [hidden, names]");
  }
}
